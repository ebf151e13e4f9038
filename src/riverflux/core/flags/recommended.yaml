caution:
  fallback: The record is too thin or too uniform for the full model. The words say what was done.
  outlier: Samples were set aside. The words give their dates, and the change in the load if they are right. The interval does not allow for that.
note:
  zeros_censored: Zeros were read as below the lowest value.
