"""The names under which people keep recordings. Once chosen, a file is read by its content."""

SOUND = (
    "3ga aa3 aac ac3 adts adx aif aifc aiff alac amr ape at3 au awb bwf caf dff dsf dts dtshd "
    "dtsma eac3 ec3 f4a flac ircam latm loas m1a m2a m4a m4b m4r mka mlp mp+ mp1 mp2 mp3 mpa mpc "
    "mpga mpp oga ogg oma opus qcp qoa ra rf64 shn snd sox spx sph tak thd truehd tta voc vqf w64 "
    "wav wave weba wma wv"
)
VIDEO = (
    "3g2 3gp 3gpp asf avi divx dv dvr-ms f4v flv m2t m2ts m4v mkv mov mp4 mpe mpeg mpg mts mxf "
    "nut ogm ogv ogx qt rm rmvb ts vob webm wmv wtv"
)
RECORDING_SUFFIXES = frozenset(f".{extension}" for extension in f"{SOUND} {VIDEO}".split())
