Variables (zero one : K) (plus seq : K -> K -> K) (star : K -> K) (scale : K -> W.t -> K).
(* [test b] says that [b] is a test. The axioms speak of [neg] on tests only. *)
Variables (test : K -> Prop) (neg : K -> K).

Declare Scope wkat.
Local Open Scope wkat.
Local Notation "0" := zero : wkat.
Local Notation "1" := one : wkat.
Local Notation "x + y" := (plus x y) (at level 50, left associativity) : wkat.
Local Notation "x · y" := (seq x y) (at level 40, left associativity) : wkat.
Local Notation "x ^*" := (star x) (at level 5, left associativity) : wkat.
Local Notation "x @ s" := (scale x s) (at level 25, left associativity) : wkat.
Local Notation "! b" := (neg b) (at level 20, right associativity) : wkat.
Local Notation "x <= y" := (x + y = y) (at level 70) : wkat.
Local Notation "x >= y" := (y <= x) (at level 70, only parsing) : wkat.

(** * The axioms of Kleene algebra with tests and weights *)

Record WKAT : Prop := {
  test_zero : test 0;
  test_one : test 1;
  test_plus : forall b c, test b -> test c -> test (b + c);
  test_seq : forall b c, test b -> test c -> test (b · c);
  test_neg : forall b, test b -> test (!b);
