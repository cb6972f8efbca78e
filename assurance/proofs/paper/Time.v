(** The static bounds on the instructions executed and the cells copied. *)

From Coq Require Import List NArith Lia.
From Simval Require Import Types Term Machine Translation.
Local Open Scope N_scope.

Notation width A := (N.of_nat (size A)).

Fixpoint copy_bound {A B} (t : Term A B) : N :=
  match t with
  | @Iden A => width A
  | Unit | Fail _ _ | Witness _ | Word _ _ | Jet _ => 0
  | InjL t | InjR t | Take t | Drop t | AssertL t _ | AssertR _ t => copy_bound t
  | Case s t => N.max (copy_bound s) (copy_bound t)
  | Comp s t | Pair s t => copy_bound s + copy_bound t
  | @Disconnect A B _ _ s t => width A + width B + copy_bound s + copy_bound t
  end.

(** Reading or writing a value takes two instructions for each tag, and it has no more tags than cells. *)
Fixpoint instruction_bound (m : Mode) {A B} (t : Term A B) : N :=
  let drops_input := match m with TcoOn => 1 | _ => 0 end in
  let moves_back := match m with TcoOn => 0 | _ => 1 end in
  let drops_own_frame := match m with Plain => 1 | _ => 0 end in
  match t with
  | Iden => 1 + drops_input
  | Comp s t => 2 + drops_own_frame + instruction_bound m s + instruction_bound (on m) t
  | Unit | Fail _ _ => 1
  | InjL t | InjR t => 2 + instruction_bound m t
  | Case s t => 2 + moves_back + N.max (instruction_bound m s) (instruction_bound m t)
  | AssertL t _ | AssertR _ t => 2 + moves_back + instruction_bound m t
  | Pair s t => instruction_bound (off m) s + instruction_bound m t
  | Take t => instruction_bound m t
  | Drop t => 1 + moves_back + instruction_bound m t
  | Witness _ | Word _ _ => 2 * width B + drops_input
  | Jet _ => 2 * width A + 1 + N.max (2 * width B + drops_input) 1
  | Disconnect s t =>
      7 + 2 * width Hash + drops_input + 2 * drops_own_frame + instruction_bound (on m) s + instruction_bound (on m) t
  end.

(** The dearest path through the code. *)
Fixpoint worst (price : Instruction -> N) (p : Code) : N :=
  match p with
  | Done => 0
  | Do i => price i
  | p ;; q => worst price p + worst price q
  | Branch next => price Read + N.max (worst price (next false)) (worst price (next true))
  end.

Lemma total_app xs ys : total (xs ++ ys) = total xs + total ys.
Proof. unfold total. induction xs; cbn; lia. Qed.

Lemma time_le_worst price p : forall s, time price (executed p s) <= worst price p.
Proof.
  unfold time, executed. induction p as [| i | p IHp q IHq | next IH]; intro s; cbn [trace worst]; try (cbn; lia).
  - rewrite !map_app, total_app. apply N.add_le_mono; [apply IHp |].
    destruct (exec p s); [apply IHq | apply N.le_0_l ..].
  - apply N.add_le_mono_l. destruct (bit_to_read s) as [bit |]; [| apply N.le_0_l].
    apply N.le_trans with (1 := IH bit s). destruct bit; lia.
Qed.

Section Values.
  Variables (price : Instruction -> N) (each : N).
  Hypothesis flat : forall i, match i with Copy _ => True | _ => price i = each end.

  Lemma write_value_worst A : forall a, worst price (write_value A a) <= 2 * each * width A.
  Proof.
    induction A; intros []; cbn [write_value write_tag worst size fst snd];
      rewrite ?(flat (Write _)), ?(flat (Skip _)); try specialize (IHA1 v); try specialize (IHA2 v0); try nia.
    specialize (IHA2 v). nia.
  Qed.

  Lemma read_value_worst A : forall next rest,
    (forall a, worst price (next a) <= rest) -> worst price (read_value A next) <= 2 * each * width A + rest.
  Proof.
    induction A; intros next rest bound; cbn [read_value worst size].
    - specialize (bound tt). lia.
    - specialize (IHA1 _ rest (fun a => bound (inl a))). specialize (IHA2 _ rest (fun b => bound (inr b))).
      rewrite (flat Read), !(flat (Fwd _)). nia.
    - specialize (IHA1 _ _ (fun a => IHA2 _ rest (fun b => bound (a, b)))). lia.
  Qed.
End Values.

Section Time.
  Context {hashing : Hashing}.

  Ltac unfold_code :=
    cbn [translate copy_bound instruction_bound worst shifted answer write_tag drop_input drop_own_frame on off
         cells_copied] in *.

  Theorem cells_copied_bound m A B (t : Term A B) s : time cells_copied (executed (translate m t) s) <= copy_bound t.
  Proof.
    assert (flat : forall i, match i with Copy _ => True | _ => cells_copied i = 0 end) by now intros [].
    assert (free : forall A a, worst cells_copied (write_value A a) = 0)
      by (intros; apply N.le_0_r, (write_value_worst _ _ flat)).
    apply N.le_trans with (1 := time_le_worst _ _ _). revert m.
    induction t; intro m;
      try specialize (IHt m); try pose proof (IHt1 (on m)); try pose proof (IHt1 (off m)); try specialize (IHt1 m);
      try pose proof (IHt2 (on m)); try specialize (IHt2 m);
      try solve [destruct m; unfold_code; rewrite ?free; lia].
    apply (read_value_worst _ _ flat A _ 0). intro a.
    destruct (jet_function jet a), m; unfold_code; now rewrite ?free.
  Qed.

  Theorem instructions_bound m A B (t : Term A B) s :
    time instructions (executed (translate m t) s) <= instruction_bound m t.
  Proof.
    assert (flat : forall i, match i with Copy _ => True | _ => instructions i = 1 end) by now intros [].
    pose proof (write_value_worst _ _ flat) as writing.
    apply N.le_trans with (1 := time_le_worst _ _ _). revert m.
    induction t; intro m;
      try specialize (IHt m); try pose proof (IHt1 (on m)); try pose proof (IHt1 (off m)); try specialize (IHt1 m);
      try pose proof (IHt2 (on m)); try specialize (IHt2 m);
      try specialize (writing _ b); try specialize (writing _ w); try specialize (writing _ (cmr t2));
      try solve [destruct m; unfold_code; unfold instructions in *; lia].
    cbn [translate instruction_bound]. rewrite <- N.add_assoc. apply (read_value_worst _ _ flat). intro a.
    destruct (jet_function jet a) as [b |]; try specialize (writing _ b);
      destruct m; unfold_code; unfold instructions in *; lia.
  Qed.
End Time.
