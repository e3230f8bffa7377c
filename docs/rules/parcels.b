:- modeh(1, broken(+parcel)).
:- modeb(*, contains(+parcel, -item)).
:- modeb(1, item(+item, #material, -kg)).
:- modeb(1, item(+item, -material, -kg)).
:- modeb(1, heavy(+kg)).
:- set(i, 3).
:- set(clauselength, 6).

heavy(Kg) :- Kg > 3.
