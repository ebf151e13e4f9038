"""What the result qualifiers in the Water Quality Portal's domain table mean for a load."""

import re

# In order of precedence, for a result with several codes.
_CODES = {
    "rejected": "R NLBL NLRO CAN CBC EER JCW LAC LBF NAI NRP NRR NSQ",
    "<": "< <2B BQL BRL CUG DL IDL K KK LT ND RNON U UJ",
    ">": "> GT LL",
    # The value may be far from the river's: contaminated, biased, out of range or an outlier.
    "suspect": "( A BS BT C DT E EE EFAI FEQ FFB FFT FH FL FUB HE HIB INT KCF KCX LOB M6F MDL NRS "
    "OA3 OS3 OUT PB PNQ Q RA SBB SCA SCF SCP SCX SUS",
    "E": "2-5B ALK AP CKB CKBJ CKG CKJ D>T ECI EMPC ESD EST EVA EVAD EVID F GXB HVER I J J+ J- "
    "J-1 J-R LTGTE PK RMAX RPDX",
    # A lapse in handling or in the laboratory's own checks, after which the result was released.
    "lapse": "$ * + ^ AL AR B BSR BVER CBG CG CNT CSR DE FDB FDC FDL FFD FFS FIS FLA FLC FLD FLS "
    "FMD FMS FPC FPP FPR FQC FRS FSD FSL FSP G H H2 H3 HH HICC HIM HLBL HMSD HMSR HNRO HTH ICA "
    "IQCOL IS ISAC ISP ISR ITNA ITNM JCN LICC LLBL LLS LMSD LMSR LNRO LO LOPR LQ LSSR LVER MI MSR "
    "NFNS NHS NN NPNF NRB NRO NW P PP PPD QC QCI RPO S2 SD%EL SDROL SSR TOC UDL UNC V",
    "": "& ) = AC ALT BAC C25 CAJ CBL CC CDI CLC CON D DEC DI DOM GR4 HQ L LCS LF LIS LR MSD N NA "
    "O OTHER PQL PRE RC REX RIN RLRS RNAF RP RR RV RVB SLB SM SS SSRV T TMLF TT UDQ VS VVRR VVRR2 "
    "ZZ",
}
_MEANING = {code: meaning for meaning, codes in _CODES.items() for code in codes.split()}
_PRECEDENCE = ("rejected", "<", ">", "unknown", "suspect", "E", "lapse", "")


def meaning(qualifier: str) -> str:
    """Return the gravest meaning among codes such as `H;J`, or `unknown`."""
    codes = re.findall(r"[^\s;,|/\[\]'\"]+", qualifier.upper())
    found = [_MEANING.get(code, _MEANING.get(code.rstrip("*"), "unknown")) for code in codes]
    return min(found, key=_PRECEDENCE.index, default="")
