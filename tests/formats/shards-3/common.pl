short(c11).
short(c21).
short(c32).
short(c41).
short(c61).
closed(c11).
closed(c21).
closed(c31).
closed(c32).
closed(c42).
closed(c51).
long(c12).
long(c31).
long(c42).
long(c51).
hotpack_split((car)/2, 1, 1).
