"""The streamflow files of CAMELS-US, which have no header. Flow is in ft³/s."""

import re

_RECORD = re.compile(rb"\d{8,15} \d{4} \d\d \d\d +-?\d+\.\d\d +[AMP]\S*\s*?\n")


def recognises(data: bytes) -> bool:
    return bool(_RECORD.match(data))


def with_header(data: bytes) -> bytes:
    return b"gauge,year,month,day,flow_cfs,quality\n" + re.sub(
        rb" +", b",", re.sub(rb"(?m) +\r?$", b"", data)
    )
