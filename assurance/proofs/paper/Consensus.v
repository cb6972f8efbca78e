(** The cost and the cell bound as consensus computes them, with every sum stopping at 2^32 - 1. *)

From Coq Require Import NArith Lia.
From Simval Require Import Types Term Machine Translation Space Time.
Local Open Scope N_scope.

Definition SAT : N := 2 ^ 32 - 1.
Definition CELLS_MAX : N := 5 * 2 ^ 20.

Definition saturate (n : N) : N := N.min n SAT.
Notation "a +| b" := (saturate (a + b)) (at level 50, left associativity).

Record Figures : Set := figures { cost : N; x : N; y : N }.

(** The rule for one type or node takes those below it as given, so that extracted code can apply it to a DAG. *)
Section Rules.
  Variable size_of : Ty -> N.
  Variable figures_of : forall A B, Term A B -> Figures.
  Arguments figures_of {A B}.

  Definition size_rule (A : Ty) : N :=
    match A with
    | One => 0
    | Sum A B => 1 +| N.max (size_of A) (size_of B)
    | Prod A B => size_of A +| size_of B
    end.

  Definition node_rule A B (t : Term A B) : Figures :=
    match t with
    (* No bytes decode to [Fail], so its figures only make the rule total. *)
    | Unit | Fail _ _ => figures 100 0 0
    | Iden | Witness _ | Word _ _ => figures (100 +| size_of B) 0 0
    | Jet jet => figures (100 +| jet_cost jet) 0 0
    | InjL s | InjR s | Take s | Drop s | AssertL s _ | AssertR _ s =>
        let s := figures_of s in figures (100 +| cost s) (x s) (y s)
    | Case s t =>
        let s := figures_of s in let t := figures_of t in
        figures (100 +| N.max (cost s) (cost t)) (N.max (x s) (x t)) (N.max (y s) (y t))
    | Pair s t =>
        let s := figures_of s in let t := figures_of t in
        figures (100 +| cost s +| cost t) (x t) (N.max (N.max (x s) (y s)) (y t))
    | @Comp _ B _ s t =>
        let s := figures_of s in let t := figures_of t in let b := size_of B in
        figures (100 +| b +| cost s +| cost t) (N.max (N.max (b +| x s) (b +| y t)) (x t)) (b +| y s)
    | @Disconnect A B C _ s t =>
        let s := figures_of s in let t := figures_of t in
        let p := size_of (Prod Hash A) in let q := size_of (Prod B C) in
        figures (100 +| p +| p +| q +| size_of B +| cost s +| cost t)
          (N.max (N.max (N.max (q +| p +| y s) (q +| x s)) (q +| y t)) (x t)) p
    end.

  Definition root_rule A B (t : Term A B) : N :=
    size_of A +| size_of B +| N.max (x (figures_of t)) (y (figures_of t)).
End Rules.

Fixpoint consensus_size (A : Ty) : N := size_rule consensus_size A.
Fixpoint consensus_figures A B (t : Term A B) : Figures := node_rule consensus_size consensus_figures A B t.

Definition consensus_cells {A B} (t : Term A B) : N := root_rule consensus_size consensus_figures A B t.
Definition consensus_cost {A B} (t : Term A B) : N := cost (consensus_figures A B t).

(** The cost with no limit on sums. *)
Fixpoint exact_cost {A B} (t : Term A B) : N :=
  match t with
  | Unit | Fail _ _ => 100
  | Iden | Witness _ | Word _ _ => 100 + width B
  | Jet jet => 100 + jet_cost jet
  | InjL s | InjR s | Take s | Drop s | AssertL s _ | AssertR _ s => 100 + exact_cost s
  | Case s t => 100 + N.max (exact_cost s) (exact_cost t)
  | Pair s t => 100 + exact_cost s + exact_cost t
  | @Comp _ B _ s t => 100 + width B + exact_cost s + exact_cost t
  | @Disconnect A B C _ s t =>
      100 + width (Prod Hash A) + width (Prod Hash A) + width (Prod B C) + width B + exact_cost s + exact_cost t
  end.

Lemma saturate_sum a b a' b' : a = saturate a' -> b = saturate b' -> a +| b = saturate (a' + b').
Proof. unfold saturate. lia. Qed.

Lemma saturate_max a b a' b' : a = saturate a' -> b = saturate b' -> N.max a b = saturate (N.max a' b').
Proof. unfold saturate. lia. Qed.

Ltac by_parts := repeat first [apply saturate_sum | apply saturate_max | reflexivity].

Lemma consensus_size_exact A : consensus_size A = saturate (width A).
Proof.
  induction A; cbn [consensus_size size_rule size]; rewrite ?Nat2N.inj_add, ?Nat2N.inj_max, ?IHA1, ?IHA2; by_parts.
Qed.

Lemma consensus_figures_exact A B (t : Term A B) :
  consensus_figures A B t =
  figures (saturate (exact_cost t)) (saturate (fst (tco_extra cells t))) (saturate (snd (tco_extra cells t))).
Proof.
  induction t; cbn [consensus_figures node_rule exact_cost tco_extra]; try reflexivity;
    rewrite ?consensus_size_exact, ?IHt, ?IHt1, ?IHt2; repeat destruct (tco_extra _ _); cbn [cost x y fst snd];
    f_equal; by_parts.
Qed.

Theorem saturation_is_exact A B (t : Term A B) :
  consensus_cells t = N.min (tco_bound cells t) SAT /\ consensus_cost t = N.min (exact_cost t) SAT.
Proof.
  unfold consensus_cells, consensus_cost, root_rule, tco_bound.
  rewrite consensus_figures_exact, !consensus_size_exact. destruct (tco_extra _ _). cbn [cost x y fst snd].
  split; by_parts.
Qed.

Lemma accepted_cells_are_exact A B (t : Term A B) :
  consensus_cells t <= CELLS_MAX -> consensus_cells t = tco_bound cells t.
Proof. rewrite (proj1 (saturation_is_exact _ _ t)). assert (CELLS_MAX < SAT) by reflexivity. lia. Qed.

(** The size of the largest source or target of any node. *)
Fixpoint widest {A B} (t : Term A B) : N :=
  N.max (N.max (width A) (width B))
    match t with
    | Iden | Unit | Fail _ _ | Witness _ | Word _ _ | Jet _ => 0
    | InjL t | InjR t | Take t | Drop t | AssertL t _ | AssertR _ t => widest t
    | Comp s t | Case s t | Pair s t | Disconnect s t => N.max (widest s) (widest t)
    end.

Lemma widest_le limit A B (t : Term A B) :
  width A <= limit -> width B <= limit -> fst (tco_extra cells t) <= limit -> snd (tco_extra cells t) <= limit ->
  widest t <= limit.
Proof.
  induction t; cbn [widest tco_extra]; repeat destruct (tco_extra _ _); unfold cells; cbn [size fst snd] in *; intros;
    repeat apply N.max_lub; try (apply IHt || apply IHt1 || apply IHt2); try clear IHt; try clear IHt1 IHt2; lia.
Qed.

Theorem accepted_values_fit A B (t : Term A B) : consensus_cells t <= CELLS_MAX -> widest t <= consensus_cells t.
Proof.
  intros ->%accepted_cells_are_exact. unfold tco_bound.
  apply widest_le; destruct (tco_extra _ _); unfold cells; cbn [fst snd]; lia.
Qed.

Section Runs.
  Context {hashing : Hashing}.

  Theorem accepted_run_fits A B (t : Term A B) a :
    consensus_cells t <= CELLS_MAX -> peak cells (states (translate TcoOff t) (start A B a)) <= consensus_cells t.
  Proof. intros ->%accepted_cells_are_exact. apply tco_space_bound. Qed.

  Theorem cost_pays_for_copies m A B (t : Term A B) s :
    consensus_cost t < SAT -> time cells_copied (executed (translate m t) s) <= consensus_cost t.
  Proof.
    assert (copy_bound t <= exact_cost t) by (induction t; cbn [copy_bound exact_cost size]; lia).
    pose proof (cells_copied_bound m A B t s). rewrite (proj2 (saturation_is_exact _ _ t)). lia.
  Qed.

  (** How many times the evaluation on an input enters a node. *)
  Fixpoint entered {A B} (t : Term A B) : value A -> N :=
    let after {X} (first : option X) (count : X -> N) := match first with Some v => count v | None => 0 end in
    match t in Term A B return value A -> N with
    | Comp s t => fun a => 1 + entered s a + after (eval s a) (entered t)
    | InjL t | InjR t => fun a => 1 + entered t a
    | Case s t => fun '(sum, c) => 1 + match sum with inl a => entered s (a, c) | inr b => entered t (b, c) end
    | Pair s t => fun a => 1 + entered s a + after (eval s a) (fun _ => entered t a)
    | Take t => fun '(a, _) => 1 + entered t a
    | Drop t => fun '(_, b) => 1 + entered t b
    | AssertL s _ => fun '(sum, c) => 1 + match sum with inl a => entered s (a, c) | inr _ => 0 end
    | AssertR _ t => fun '(sum, c) => 1 + match sum with inl _ => 0 | inr b => entered t (b, c) end
    | Disconnect s t => fun a =>
        1 + entered s (cmr t, a) + after (eval s (cmr t, a)) (fun both => entered t (snd both))
    | _ => fun _ => 1
    end.

  Theorem cost_pays_for_nodes A B (t : Term A B) a : consensus_cost t < SAT -> 100 * entered t a <= consensus_cost t.
  Proof.
    enough (100 * entered t a <= exact_cost t) by (rewrite (proj2 (saturation_is_exact _ _ t)); lia).
    induction t; cbn [entered exact_cost];
      repeat match goal with |- context [match ?choice with _ => _ end] => destruct choice end;
      repeat match goal with IH : forall a, 100 * entered ?t a <= _ |- context [entered ?t ?a] => specialize (IH a) end;
      lia.
  Qed.
End Runs.
