typed_language(yes).
type(contains(parcel, item)).
type(item(item, material, kg)).

rmode((contains(+P, -I), item(I, #, _))).
rmode((contains(+P, -I), item(I, _, -Kg), Kg > #[1, 3, 5])).
