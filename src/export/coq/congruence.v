Definition under_plus {x y u v : K} : x = y -> u = v -> x + u = y + v := @f_equal2 K K K plus x y u v.
Definition under_seq {x y u v : K} : x = y -> u = v -> x · u = y · v := @f_equal2 K K K seq x y u v.
Definition under_star {x y : K} : x = y -> x^* = y^* := @f_equal K K star x y.
Definition under_neg {x y : K} : x = y -> !x = !y := @f_equal K K neg x y.
Definition under_scale (s : W.t) {x y : K} : x = y -> x @ s = y @ s := @f_equal K K (fun z => z @ s) x y.
