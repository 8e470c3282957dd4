% Five houses in a row, each house(Colour, Nation, Pet, Drink, Smoke).

same(X, X).

member(X, cons(X, _)).
member(X, cons(_, Rest)) :- member(X, Rest).

left_of(L, R, cons(L, cons(R, _))).
left_of(L, R, cons(_, Rest)) :- left_of(L, R, Rest).

beside(A, B, Row) :- left_of(A, B, Row).
beside(A, B, Row) :- left_of(B, A, Row).

zebra(Owner, WaterDrinker) :-
    same(Row, cons(house(_, norwegian, _, _, _), cons(_, cons(house(_, _, _, milk, _), cons(_, cons(_, nil)))))),
    member(house(red, english, _, _, _), Row),
    member(house(_, spanish, dog, _, _), Row),
    member(house(green, _, _, coffee, _), Row),
    member(house(_, ukrainian, _, tea, _), Row),
    left_of(house(ivory, _, _, _, _), house(green, _, _, _, _), Row),
    member(house(_, _, snails, _, old_gold), Row),
    member(house(yellow, _, _, _, kools), Row),
    beside(house(_, _, _, _, chesterfield), house(_, _, fox, _, _), Row),
    beside(house(_, _, _, _, kools), house(_, _, horse, _, _), Row),
    member(house(_, _, _, juice, lucky_strike), Row),
    member(house(_, japanese, _, _, parliament), Row),
    beside(house(_, norwegian, _, _, _), house(blue, _, _, _, _), Row),
    member(house(_, Owner, zebra, _, _), Row),
    member(house(_, WaterDrinker, _, water, _), Row).
