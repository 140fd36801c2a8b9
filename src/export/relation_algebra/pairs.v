(* The library keeps tests in a type of their own. So an element of [K] is a pair: a term, and the test that it is if it
   is one. Pairs are equal if their terms are, and the term of a pair computes to what the lemma states. *)
Section Pairs.
Context (X : kat.ops) (L : kat.laws X) (n : ob X).
Local Open Scope ra_scope.
Local Open Scope ra_terms.

Record pair := Pair { term : X n n; as_test : tst n }.
Definition of_action (x : X n n) := Pair x bot.
Definition of_test (b : tst n) := Pair [b] b.
Definition is_test x := term x ≡ [as_test x].
Definition same x y := term x ≡ term y.
Definition pair_zero := Pair 0 bot.
Definition pair_one := Pair 1 top.
Definition pair_plus x y := Pair (term x + term y) (as_test x ⊔ as_test y).
Definition pair_seq x y := Pair (term x ⋅ term y) (as_test x ⊓ as_test y).
Definition pair_star x := of_action ((term x)^*).
Definition pair_scale x (s : bool) := if s then x else pair_zero.
Definition pair_neg x := of_test (! as_test x).

Lemma of_test_is_test b : is_test (of_test b).
Proof. unfold is_test. reflexivity. Qed.
Lemma sum_of_below (x y : X n n) : x ≦ y -> x + y ≡ y.
Proof. apply leq_iff_cup. Qed.
Lemma below_of_sum (x y : X n n) : x + y ≡ y -> x ≦ y.
Proof. apply leq_iff_cup. Qed.

Local Ltac open_pairs :=
  cbv [is_test same of_action of_test pair_zero pair_one pair_plus pair_seq pair_star pair_scale pair_neg] in *;
  cbn [term as_test] in *.

(* [rewrite ->] is the standard tactic even where ssreflect is loaded. *)
Lemma pairs_obey_the_laws : WKAT pair same pair_zero pair_one pair_plus pair_seq pair_star pair_scale is_test pair_neg.
Proof.
  split; intros; repeat match goal with s : W.t |- _ => destruct s | s : bool |- _ => destruct s end;
    cbv [W.zero W.one W.add W.mul W.star orb andb]; open_pairs; try reflexivity.
  all: try solve [
      apply cupC | apply cupI | apply cupxb | apply dot1x | apply dotx1 | apply dotxpls | apply dotplsx
    | apply dot0x | apply dotx0 | apply sum_of_below, str_refl
    | apply below_of_sum, cup_spec in H; apply sum_of_below; first [apply str_ind_l' | apply str_ind_r']; apply H
    | symmetry; first [
        apply cupA | apply cupI | apply cupxb | apply cupbx | apply dotA | apply dot0x | apply dotx0
      | apply str_unfold_l | apply str_unfold_r | apply inj_bot | apply inj_top ] ].
  (* The laws of tests are left. Each becomes one of the library's Boolean algebra. *)
  all: repeat match goal with H : term _ ≡ [_] |- _ => rewrite -> H; clear H end.
  all: rewrite <- ?inj_top, <- ?inj_bot; repeat first [rewrite <- inj_cap | rewrite <- inj_cup]; apply inj_weq.
  all: first [reflexivity | apply capC | apply capI | apply cupxt | apply cupcap | apply capneg | apply cupneg].
Qed.

Lemma complement_below (b c : tst n) : [b] ≡ [c] -> [!b] ≦ [!c].
Proof.
  intros equal. rewrite <- (capxt (!b)), <- (cupneg c), capcup, inj_cup. apply leq_cupx.
  - rewrite -> inj_cap, <- equal, <- inj_cap, capC, capneg, inj_bot. apply leq_bx.
  - apply inj_leq, leq_cap_r.
Qed.

Definition for_pairs := _proof pair same pair_zero pair_one pair_plus pair_seq pair_star pair_scale is_test pair_neg
  pairs_obey_the_laws
  ltac:(intros; open_pairs; reflexivity)
  ltac:(intros x y H; open_pairs; now rewrite -> H)
  ltac:(intros x y z H I; open_pairs; now rewrite -> H)
  ltac:(intros x y u v H I; open_pairs; now rewrite -> H, I)
  ltac:(intros x y u v H I; open_pairs; now rewrite -> H, I)
  ltac:(intros x y H; open_pairs; now rewrite -> H)
  ltac:(intros x y H I J; open_pairs; apply antisym; apply complement_below; now rewrite <- H, <- I, J)
  ltac:(intros [] x y H; open_pairs; [exact H | reflexivity]).
End Pairs.
