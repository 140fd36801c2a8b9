Definition _refl := @Logic.eq_refl K.
Definition _sym {x y : K} : x = y -> y = x := @Logic.eq_sym K x y.
Definition _trans {x y z : K} : x = y -> y = z -> x = z := @Logic.eq_trans K x y z.
Definition _plus {x y u v : K} : x = y -> u = v -> x + u = y + v := @Logic.f_equal2 K K K plus x y u v.
Definition _seq {x y u v : K} : x = y -> u = v -> x · u = y · v := @Logic.f_equal2 K K K seq x y u v.
Definition _star {x y : K} : x = y -> x^* = y^* := @Logic.f_equal K K star x y.
Definition _neg {x y : K} (_ : test x) (_ : test y) : x = y -> !x = !y := @Logic.f_equal K K neg x y.
Definition _scale (s : W.t) {x y : K} : x = y -> x @ s = y @ s := @Logic.f_equal K K (fun z => z @ s) x y.
