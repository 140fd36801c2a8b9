(* For a test: a model of [WKAT] and [Assignments] over the weights [bool], in which programs differ. It follows the laws
   of an export. Its elements are relations on pairs of a store and a number, which actions and ordinary tests work on.
   Equal relations are the same only by extensionality, and a test has a complement only classically. No export
   uses those axioms. *)
Require Import FunctionalExtensionality PropExtensionality Classical_Prop Relations Lia.

Record store := { at_ : E.variable -> Z; within : forall x, E.allows x (at_ x) = true }.
Definition state := (store * nat)%type.
Definition R := state -> state -> Prop.

Definition none : R := fun _ _ => False.
Definition skip : R := eq.
Definition union (x y : R) : R := fun s t => x s t \/ y s t.
Definition compose (x y : R) : R := fun s u => exists t, x s t /\ y t u.
Definition iterate : R -> R := clos_refl_trans state.
Definition weighted (x : R) (w : W.t) : R := if w then x else none.
Definition is_test (x : R) := forall s t, x s t -> s = t.
Definition complement (x : R) : R := fun s t => s = t /\ ~ x s s.

Lemma same_pairs (x y : R) : (forall s t, x s t <-> y s t) -> x = y.
Proof. intros H. extensionality s. extensionality t. apply propositional_extensionality, H. Qed.

Lemma below_iff x y : union x y = y <-> forall s t, x s t -> y s t.
Proof. split; [intros <- s t H; now left | intros H; apply same_pairs; firstorder]. Qed.

Ltac take_apart := repeat match goal with
  | H : exists _, _ |- _ => destruct H | H : _ /\ _ |- _ => destruct H | H : _ \/ _ |- _ => destruct H
  | H : False |- _ => destruct H | H : @eq state _ _ |- _ => first [destruct H | clear H]
  | T : is_test ?b, H : ?b ?s ?t |- _ => tryif constr_eq s t then fail else destruct (T s t H)
  end.
Ltac pointwise := try apply same_pairs; cbv [union compose weighted none skip complement];
  first [intros i j; split | intros i j]; intros; take_apart; solve [eauto 8 | tauto].

Theorem relations_are_WKAT : WKAT R none skip union compose iterate weighted is_test complement.
Proof.
  split; intros; repeat match goal with w : W.t |- _ => destruct w | w : bool |- _ => destruct w end; try solve [cbn; pointwise].
  - apply same_pairs; intros s t; split.
    + intros [-> | (u & H & I)]; [apply rt_refl | eapply rt_trans; [apply rt_step, H | exact I]].
    + intros H; apply clos_rt_rt1n in H. destruct H as [| u t H I]; [now left | right].
      exists u. split; [exact H | apply clos_rt1n_rt, I].
  - apply same_pairs; intros s t; split.
    + intros [-> | (u & H & I)]; [apply rt_refl | eapply rt_trans; [exact H | apply rt_step, I]].
    + intros H; apply clos_rt_rtn1 in H. destruct H as [| u t H I]; [now left | right].
      exists u. split; [apply clos_rtn1_rt, I | exact H].
  - rewrite below_iff in *. intros s t (u & I & J). apply clos_rt_rt1n in I.
    induction I; apply H; [now left | right; eexists; eauto].
  - rewrite below_iff in *. intros s t (u & I & J). apply clos_rt_rtn1 in J.
    induction J; apply H; [now left | right; eexists; eauto].
  - apply below_iff. intros s t ->. apply rt_refl.
  - apply below_iff. intros s t ->. apply rt_refl.
Qed.

Fixpoint value (s : store) (e : E.t) : option Z :=
  match e with
  | E.number v => Some v
  | E.read x => Some (at_ s x)
  | E.binary o e f => match value s e, value s f with Some a, Some b => E.apply o a b | _, _ => None end
  | E.opp e => option_map Z.opp (value s e)
  | E.abs e => option_map Z.abs (value s e)
  end.

(* [t] is [s] with [v] for [x]. There is none if [v] is no value of [x]. *)
Definition updated x v (s t : state) :=
  snd t = snd s /\ forall y, at_ (fst t) y = if E.same x y then v else at_ (fst s) y.

Definition passes c (s : store) : bool :=
  match c with
  | E.compare r e f => match value s e, value s f with Some u, Some v => E.holds r u v | _, _ => false end
  | E.weigh e => match value s e with Some v => W.whole v | None => false end
  | _ => false
  end.

Definition run (c : E.command) : R := fun s t =>
  match c with
  | E.assign x e => exists v, value (fst s) e = Some v /\ updated x v s t
  | E.any x => exists v, updated x v s t
  | _ => s = t /\ passes c (fst s) = true
  end.

Lemma same_spec x y : reflect (x = y) (E.same x y).
Proof. destruct x as [m], y as [n]. unfold E.same; cbn. destruct (N.eqb_spec m n); constructor; congruence. Qed.

Ltac split_on_variables :=
  repeat match goal with
  | |- context [E.same ?x ?y] => destruct (same_spec x y)
  | H : context [E.same ?x ?y] |- _ => destruct (same_spec x y)
  end; try congruence.

Lemma same_state (s t : state) : snd s = snd t -> (forall y, at_ (fst s) y = at_ (fst t) y) -> s = t.
Proof.
  destruct s as [[f F] m], t as [[g G] n]; cbn. intros -> H. apply functional_extensionality in H. subst g.
  now rewrite (proof_irrelevance _ F G).
Qed.

Lemma can_update x v s : E.allows x v = true -> exists t, updated x v s t.
Proof.
  intros H. unshelve eexists ({| at_ y := if E.same x y then v else at_ (fst s) y |}, snd s); [| now split].
  intros y; cbn. split_on_variables. apply within.
Qed.

Lemma updated_allows {x v s t} : updated x v s t -> E.allows x v = true.
Proof. intros [_ H]. specialize (H x). split_on_variables. rewrite <- H. apply within. Qed.

Lemma updated_itself x s : updated x (at_ (fst s) x) s s.
Proof. split; [reflexivity | intros y; split_on_variables]. Qed.

(* Two updates that must end in the same values. *)
Ltac by_values := repeat match goal with H : updated _ _ _ _ |- _ => destruct H end;
  first [apply same_state | split]; [congruence |]; intros z;
  repeat match goal with H : forall y : E.variable, at_ _ y = _ |- _ => specialize (H z) end; split_on_variables.

Lemma value_put {x v s t} e : updated x v s t -> value (fst t) e = value (fst s) (E.put v x e).
Proof. intros [_ H]. induction e; cbn; rewrite ?IHe, ?IHe1, ?IHe2, ?H; split_on_variables; reflexivity. Qed.

Lemma put_unread x v e : E.has (E.same x) e = false -> E.put v x e = e.
Proof. induction e; cbn; rewrite ?orb_false_iff; intros H; rewrite ?H, ?IHe, ?IHe1, ?IHe2; tauto. Qed.

Lemma value_closed s e : E.has (fun _ => true) e = false -> value s e = E.value e.
Proof. induction e; cbn; rewrite ?orb_false_iff; intros H; rewrite ?IHe, ?IHe1, ?IHe2; easy. Qed.

Definition set x v := E.assign x (E.number v).

Lemma run_set x v s t : run (set x v) s t <-> updated x v s t.
Proof. cbn. split; [intros (w & [= <-] & H) | intros H]; eauto. Qed.

Lemma overwrite x v d s u : E.allows x v = true -> E.same_target (set x v) d = true ->
  (exists t, updated x v s t /\ run d t u) <-> run (E.after (set x v) d) s u.
Proof.
  intros A T. destruct (can_update x v s A) as [m M].
  destruct d as [y e | y | |]; try discriminate T; cbn in *; destruct (same_spec x y) as [<- |]; try discriminate T; split.
  - intros (t & H & w & V & I). exists w. rewrite <- (value_put e H). split; [exact V | by_values].
  - intros (w & V & I). exists m. split; [exact M |]. exists w. rewrite (value_put e M). split; [exact V | by_values].
  - intros (t & H & w & I). exists w. by_values.
  - intros (w & I). exists m. split; [exact M |]. exists w. by_values.
Qed.

Lemma updates_commute {x y v w s t u} : x <> y -> updated x v s t -> updated y w t u ->
  exists m, updated y w s m /\ updated x v m u.
Proof.
  intros N H I. destruct (can_update y w s (updated_allows I)) as [m M]. exists m. split; [exact M | by_values].
Qed.

Lemma move_past x v d s u : E.same_target (set x v) d = false ->
  (exists t, updated x v s t /\ run d t u) <-> (exists t, run (E.after (set x v) d) s t /\ updated x v t u).
Proof.
  intros T. destruct d as [y e | y | r e f | e]; cbn in *; try (destruct (same_spec x y) as [| N]; [discriminate T |]); split.
  - intros (t & H & w & V & I). rewrite (value_put e H) in V. destruct (updates_commute N H I) as (m & ? & ?). eauto.
  - intros (t & (w & V & I) & H). destruct (updates_commute (not_eq_sym N) I H) as (m & M & ?).
    rewrite <- (value_put e M) in V. eauto.
  - intros (t & H & w & I). destruct (updates_commute N H I) as (m & ? & ?). eauto.
  - intros (t & (w & I) & H). destruct (updates_commute (not_eq_sym N) I H) as (m & ? & ?). eauto.
  - intros (t & H & <- & V). rewrite !(value_put _ H) in V. eauto.
  - intros (t & [<- V] & H). rewrite <- !(value_put _ H) in V. eauto.
  - intros (t & H & <- & V). rewrite !(value_put _ H) in V. eauto.
  - intros (t & [<- V] & H). rewrite <- !(value_put _ H) in V. eauto.
Qed.

Lemma after_unread x v d : E.reads (E.same x) d = false -> E.after (set x v) d = d.
Proof. destruct d; cbn; rewrite ?orb_false_iff; intros H; rewrite ?put_unread; tauto. Qed.

(* A command that sets [x] is a choice among values, each of which has the same effect on what follows. *)
Lemma as_choice c d : E.is_known c d = true -> exists x (V : Z -> Prop),
  (forall s t, run c s t <-> exists v, V v /\ updated x v s t) /\ (state -> exists v, V v) /\
  forall v, V v -> E.allows x v = true /\ E.after (set x v) d = E.after c d /\ E.same_target (set x v) d = E.same_target c d.
Proof.
  destruct c as [x [v | | | |] | x | |]; try discriminate; intros H; exists x.
  - exists (eq v). split; [| split; [eauto | now intros w <-]].
    intros s t. rewrite (run_set x v). split; [eauto | now intros (w & <- & I)].
  - exists (fun v => E.allows x v = true). split; [| split].
    + intros s t. split; [intros [v I]; eauto using updated_allows | intros (v & _ & I); now exists v].
    + intros s. eexists. apply (within (fst s)).
    + intros v A. apply negb_true_iff in H. now rewrite after_unread.
Qed.

Lemma in_values x v : In v (E.values x) <-> E.allows x v = true.
Proof.
  unfold E.values, E.allows. destruct (E.domain_of x) as [a b | l].
  - assert (H : forall n a, In v (E.from a n) <-> (a <= v < a + Z.of_nat n)%Z).
    { induction n; intros c; cbn [E.from In]; rewrite ?IHn; lia. }
    rewrite H, andb_true_iff, !Z.leb_le. lia.
  - rewrite existsb_exists. setoid_rewrite Z.eqb_eq. split; [eauto | now intros (w & H & ->)].
Qed.

Lemma in_sum depth : forall l s t, length l <= depth ->
  sum_by_halves R none union depth l s t <-> exists x, In x l /\ x s t.
Proof.
  induction depth as [| depth IH]; intros l s t H; [destruct l; [firstorder | inversion H] |].
  assert (halves : length l <> 1 -> forall half, half = Nat.div2 (length l) ->
    union (sum_by_halves R none union depth (firstn half l)) (sum_by_halves R none union depth (skipn half l)) s t <->
    exists x, In x l /\ x s t).
  { intros N half E. pose (Nat.div2_odd (length l)) as D. rewrite <- E in D.
    unfold union at 1. rewrite !IH by (rewrite ?firstn_length, ?skipn_length; destruct (Nat.odd _); cbn in D; lia).
    rewrite <- !Exists_exists, <- Exists_app, firstn_skipn. reflexivity. }
  destruct l as [| x [| y l]]; [now apply halves | | now apply halves].
  cbn. split; [eauto | now intros (y & [<- | []] & I)].
Qed.

Lemma in_sum_over x f s t : sum_over R none union x f s t <-> exists v, E.allows x v = true /\ f (E.number v) s t.
Proof.
  unfold sum_over. rewrite in_sum, <- Exists_exists, Exists_map, Exists_exists by reflexivity.
  now setoid_rewrite in_values.
Qed.

Lemma guarded x v s t : compose (run (E.compare E.Equal (E.read x) (E.number v))) (run (set x v)) s t <->
  s = t /\ at_ (fst s) x = v.
Proof.
  unfold compose. setoid_rewrite run_set. cbn. rewrite <- Z.eqb_eq at 1. split.
  - intros (m & [<- H] & I). split; [apply Z.eqb_eq in H; by_values | exact H].
  - intros [<- H]. exists s. split; [easy |]. apply Z.eqb_eq in H as <-. apply updated_itself.
Qed.

Theorem relations_have_assignments : Assignments R none skip union compose weighted is_test run.
Proof.
  split.
  - now intros r e f s t [H _].
  - intros c d [K T]%andb_true_iff. destruct (as_choice c d K) as (x & V & C & some & each).
    apply same_pairs; intros s u. unfold compose. setoid_rewrite C. split.
    + intros (t & (v & I & H) & D). destruct (each v I) as (A & <- & S). apply overwrite; [exact A | congruence | eauto].
    + destruct (some s) as [v I], (each v I) as (A & <- & S). intros (t & H & D)%overwrite; [eauto | exact A | congruence].
  - intros c d [K T%negb_true_iff]%andb_true_iff. destruct (as_choice c d K) as (x & V & C & _ & each).
    apply same_pairs; intros s u. unfold compose. setoid_rewrite C. split.
    + intros (t & (v & I & H) & D). destruct (each v I) as (_ & <- & S). rewrite <- S in T.
      destruct (proj1 (move_past x v d s u T)) as (m & ? & ?); eauto.
    + intros (t & D & v & I & H). destruct (each v I) as (_ & E & S). rewrite <- S in T. rewrite <- E in D.
      destruct (proj2 (move_past x v d s u T)) as (m & ? & ?); eauto.
  - intros [x e | x | r e f | e] H%negb_true_iff; cbn in H; [| reflexivity | apply orb_false_iff in H as [H I] |];
      apply same_pairs; intros s t; unfold evaluated, run at 1, passes; rewrite !value_closed by assumption.
    + destruct (E.value e) as [v |]; [destruct (E.allows x v) eqn:A; [reflexivity |] | now split; [intros (w & ? & _) |]].
      split; [intros (w & [= <-] & U%updated_allows); congruence | easy].
    + destruct (E.value e) as [u |], (E.value f) as [v |]; try destruct (E.holds r u v); easy.
    + destruct (E.value e) as [v |]; try destruct (W.whole v); easy.
  - intros x. apply same_pairs; intros s t. rewrite in_sum_over. setoid_rewrite guarded.
    split; [intros <-; eauto using within | now intros (v & _ & H & _)].
  - intros x. apply same_pairs; intros s t. rewrite in_sum_over. setoid_rewrite run_set.
    split; [intros [v H]; eauto using updated_allows | intros (v & _ & H); now exists v].
  - intros x [v | | | |] H; try discriminate H. apply same_pairs; intros s t. rewrite guarded. cbn. now rewrite Z.eqb_eq.
  - intros x e _. apply below_iff. intros s t (v & _ & H). now exists v.
  - intros x. apply below_iff. intros s t <-. eexists. apply updated_itself.
Qed.

(* Any relation on the numbers is an action, and a part of the identity is a test. *)
Definition lift (a : nat -> nat -> Prop) : R := fun s t => fst s = fst t /\ a (snd s) (snd t).

Theorem actions_are_independent a : independent R compose run (lift a).
Proof.
  intros c H. apply same_pairs; intros [s m] [u n]. unfold compose, lift; cbn [fst snd].
  assert (apart : forall s m t n k, run c (s, m) (t, n) -> n = m /\ run c (s, k) (t, k)).
  { destruct c; try discriminate H; unfold run, updated; cbn; firstorder. }
  split.
  - intros ([t k] & C & <- & A). destruct (apart _ _ _ _ n C) as [-> D]. now exists (s, n).
  - intros ([t k] & [E A] & C). cbn in E; subst t. destruct (apart _ _ _ _ m C) as [-> D]. now exists (u, m).
Qed.

Definition first_store : store.
Proof.
  refine {| at_ x := match E.domain_of x with E.range least _ => least | E.listed l => hd 0%Z l end |}.
  intros x. unfold E.allows, E.domain_of.
  destruct (nth_in_or_default (N.to_nat (E.position x)) E.domains (E.range 0 0)) as [H | ->]; [| reflexivity].
  repeat (destruct H as [<- | H]; [reflexivity |]). destruct H.
Defined.

Theorem values_differ x v w : E.allows x v = true -> run (set x v) = run (set x w) -> v = w.
Proof.
  intros A E. destruct (can_update x v (first_store, 0) A) as [t H].
  assert (I : updated x w (first_store, 0) t) by (apply run_set; rewrite <- E; now apply run_set).
  destruct H as [_ H], I as [_ I]. specialize (H x). specialize (I x). split_on_variables.
Qed.
