(** The static bounds on space, and that no state of a run exceeds them, even in a run that fails.

    Each is stated for any weight of a frame, so it bounds both the [cells] and the [frames]. *)

From Coq Require Import List PeanoNat NArith Lia.
From Simval Require Import Types Term Machine Translation.
Import ListNotations.
Local Open Scope N_scope.

Section Space.
  Variable weight : nat -> N.

  Notation weigh A := (weight (size A)).

  (** The paper's extraCellBnd. *)
  Fixpoint plain_extra {A B} (t : Term A B) : N :=
    match t with
    | Iden | Unit | Fail _ _ | Witness _ | Word _ _ | Jet _ => 0
    | InjL t | InjR t | Take t | Drop t | AssertL t _ | AssertR _ t => plain_extra t
    | Case s t | Pair s t => N.max (plain_extra s) (plain_extra t)
    | @Comp _ B _ s t => weigh B + N.max (plain_extra s) (plain_extra t)
    | @Disconnect A B C _ s t => weigh (Prod Hash A) + weigh (Prod B C) + N.max (plain_extra s) (plain_extra t)
    end.

  (** Its form with TCO. An expression that may free r cells needs max(n1 - r, n2) more than are in use. *)
  Fixpoint tco_extra {A B} (t : Term A B) : N * N :=
    match t with
    | Iden | Unit | Fail _ _ | Witness _ | Word _ _ | Jet _ => (0, 0)
    | InjL t | InjR t | Take t | Drop t | AssertL t _ | AssertR _ t => tco_extra t
    | Case s t => let (n1, n2) := tco_extra s in let (m1, m2) := tco_extra t in (N.max n1 m1, N.max n2 m2)
    | Pair s t => let (n1, n2) := tco_extra s in let (m1, m2) := tco_extra t in (m1, N.max (N.max n1 n2) m2)
    | @Comp _ B _ s t =>
        let (n1, n2) := tco_extra s in let (m1, m2) := tco_extra t in
        (N.max (N.max (weigh B + n1) (weigh B + m2)) m1, weigh B + n2)
    | @Disconnect A B C _ s t =>
        let (n1, n2) := tco_extra s in let (m1, m2) := tco_extra t in
        let p := weigh (Prod Hash A) in let q := weigh (Prod B C) in
        (N.max (N.max (N.max (q + p + n2) (q + n1)) (q + m2)) m1, p)
    end.

  Definition plain_bound {A B} (t : Term A B) : N := weigh A + weigh B + plain_extra t.
  Definition tco_bound {A B} (t : Term A B) : N := weigh A + weigh B + (let (n1, n2) := tco_extra t in N.max n1 n2).

  (** * Space depends only on the weights of the frames, which only three instructions change. *)

  Definition Shape : Set := list N * list N.
  Definition shape (s : State) : Shape := (weights weight (reads s), weights weight (writes s)).

  Definition keeps_shape (i : Instruction) : bool :=
    match i with NewFrame _ | MoveFrame | DropFrame => false | _ => true end.

  Lemma peek_length n f c : peek n f = Some c -> (length c + length (skipn n (ahead f)) = length (ahead f))%nat.
  Proof.
    unfold peek. destruct (_ <=? _)%nat; intros [= <-]. now rewrite <- app_length, firstn_skipn.
  Qed.

  Definition keeps_length (change : Frame -> option Frame) : Prop := forall f g,
    change f = Some g -> (length (behind g) + length (ahead g) = length (behind f) + length (ahead f))%nat.

  Lemma advance_keeps_length n : keeps_length (advance n).
  Proof.
    intros f g. unfold advance. destruct (peek n f) eqn:seen; intros [= <-].
    apply peek_length in seen. cbn. rewrite app_length. lia.
  Qed.

  Lemma retreat_keeps_length n : keeps_length (retreat n).
  Proof.
    intros f g. unfold retreat. destruct (_ <=? _)%nat; intros [= <-].
    cbn. now rewrite <- !app_length, app_assoc, firstn_skipn.
  Qed.

  Lemma fill_keeps_length c : keeps_length (fill c).
  Proof.
    intros f g. unfold fill, peek. destruct (Nat.leb_spec (length c) (length (ahead f))); [| discriminate].
    destruct (forallb _ _); intros [= <-]. cbn. rewrite app_length, skipn_length. lia.
  Qed.

  Lemma change_keeps_shape change s s' :
    on_read change s = Finished s' \/ on_write change s = Finished s' -> keeps_length change -> shape s' = shape s.
  Proof.
    unfold on_read, on_write, shape. intros [run | run] keeps; [destruct (reads s) | destruct (writes s)];
      try discriminate; destruct (change f) eqn:changed; inversion run; cbn; now rewrite (keeps _ _ changed).
  Qed.

  Lemma step_keeps_shape i s s' : keeps_shape i = true -> step i s = Finished s' -> shape s' = shape s.
  Proof.
    destruct i; cbn [step]; try discriminate; intros _ run;
      try (destruct (reads s); [| destruct (peek _ _)]; try discriminate; []);
      try solve [eapply change_keeps_shape;
                 eauto using advance_keeps_length, retreat_keeps_length, fill_keeps_length];
      try destruct (bit_to_read s); congruence.
  Qed.

  Variable limit : N.

  (** On every path that finishes, the code leads from one shape to the other. On none does it pass the limit. *)
  Inductive reshapes : Code -> Shape -> Shape -> Prop :=
  | by_done s : reshapes Done s s
  | by_crash s s' : reshapes (Do Crash) s s'
  | by_other i s : keeps_shape i = true -> reshapes (Do i) s s
  | by_new n rs ws : total rs + weight n + total ws <= limit -> reshapes (Do (NewFrame n)) (rs, ws) (rs, weight n :: ws)
  | by_move rs w ws : reshapes (Do MoveFrame) (rs, w :: ws) (w :: rs, ws)
  | by_drop r rs ws : reshapes (Do DropFrame) (r :: rs, ws) (rs, ws)
  | by_then p q s s' s'' : reshapes p s s' -> reshapes q s' s'' -> reshapes (p ;; q) s s''
  | by_branch next s s' : (forall bit, reshapes (next bit) s s') -> reshapes (Branch next) s s'.

  Lemma reshapes_step i before after s s' :
    reshapes (Do i) before after -> shape s = before -> space weight s <= limit -> step i s = Finished s' ->
    shape s' = after /\ space weight s' <= limit.
  Proof.
    intros rule <- fits run. unfold space in *. inversion rule as [| | ? ? keeps | | | | |]; subst.
    - discriminate.
    - apply step_keeps_shape in run; [| assumption]. split; [assumption |]. now injection run as -> ->.
    - injection run as <-. unfold shape, total, weights in *. cbn. rewrite blank_length. split; [reflexivity | lia].
    - destruct s as [rs [| f [| g fs]]]; try discriminate. injection run as <-.
      match goal with same : _ :: _ = _ |- _ => injection same as -> -> end.
      unfold shape. cbn in *. rewrite app_length. split; [reflexivity | lia].
    - destruct s as [[| f [| g fs]] ws]; try discriminate. injection run as <-.
      match goal with same : _ :: _ = _ |- _ => injection same as -> -> end.
      cbn in *. split; [reflexivity | lia].
  Qed.

  Lemma reshapes_run p : forall before after s,
    reshapes p before after -> shape s = before -> space weight s <= limit ->
    Forall (fun event => space weight (snd event) <= limit) (trace p s) /\
    forall s', exec p s = Finished s' -> shape s' = after /\ space weight s' <= limit.
  Proof.
    induction p as [| i | p IHp q IHq | next IH]; intros before after s rule same fits; cbn [trace exec].
    - inversion rule. split; [constructor | intros s' [= <-]; split; congruence].
    - split; [| eauto using reshapes_step]. repeat constructor. cbn [snd].
      destruct (step i s) eqn:run; try assumption. now apply (reshapes_step i before after s).
    - inversion_clear rule as [| | | | | | ? ? ? middle ? first second |].
      destruct (IHp _ _ s first same fits) as [early ends]. rewrite Forall_app.
      destruct (exec p s) as [s' | |]; try easy.
      destruct (ends s' eq_refl). destruct (IHq middle after s'); auto.
    - inversion_clear rule as [| | | | | | | ? ? ? each]. rewrite Forall_cons_iff.
      destruct (bit_to_read s) as [bit |]; [| easy]. destruct (IH bit before after s); auto.
  Qed.

  Lemma reshapes_peak p s after :
    reshapes p (shape s) after -> space weight s <= limit -> peak weight (states p s) <= limit.
  Proof.
    intros rule fits. destruct (reshapes_run p _ _ s rule eq_refl fits) as [all _].
    apply N.max_lub; [assumption |]. induction all; [apply N.le_0_l | now apply N.max_lub].
  Qed.

  (** * The translations *)

  Local Hint Constructors reshapes : core.

  Lemma write_value_reshapes A s : forall a, reshapes (write_value A a) s s.
  Proof. induction A; intros []; cbn; unfold write_tag; eauto 6. Qed.

  Lemma read_value_reshapes A s s' : forall next,
    (forall a, reshapes (next a) s s') -> reshapes (read_value A next) s s'.
  Proof.
    induction A; intros next rest; cbn; auto.
    apply by_branch. intros []; apply by_then with s; auto.
  Qed.

  Definition unless_dropped (m : Mode) (r : N) (rs : list N) : list N := match m with TcoOn => rs | _ => r :: rs end.

  Lemma drop_input_reshapes m r rs ws : reshapes (drop_input m) (r :: rs, ws) (unless_dropped m r rs, ws).
  Proof. destruct m; constructor. Qed.

  Lemma shifted_reshapes m n p s s' : reshapes p s s' -> reshapes (shifted m n p) s s'.
  Proof. intro. apply by_then with s; [| apply by_then with s']; destruct m; auto. Qed.

  Lemma answer_reshapes m B b r rs ws : reshapes (answer m B b) (r :: rs, ws) (unless_dropped m r rs, ws).
  Proof. eapply by_then; [apply write_value_reshapes | apply drop_input_reshapes]. Qed.

  (** There is room for [t], if the active read frame weighs [r] and all others weigh [others]. *)
  Definition room (m : Mode) {A B} (t : Term A B) (r others : N) : Prop :=
    match m with
    | Plain => others + r + plain_extra t <= limit
    | TcoOff => others + r + fst (tco_extra t) <= limit /\ others + r + snd (tco_extra t) <= limit
    | TcoOn => others + fst (tco_extra t) <= limit /\ others + r + snd (tco_extra t) <= limit
    end.

  (** Derives a child's room, or that of a new frame, from its parent's. *)
  Ltac arithmetic :=
    unfold total in *; cbn [room plain_extra tco_extra fold_right unless_dropped] in *;
    repeat destruct (tco_extra _); cbn [fst snd] in *; lia.

  (** Goes through the code of a node with two children, and leaves the demands for room. *)
  Ltac follow first_child second_child :=
    cbn [on off drop_input drop_own_frame];
    repeat lazymatch goal with
    | |- reshapes (_ ;; _) _ _ => eapply by_then
    | |- reshapes (translate _ _) _ _ => apply first_child || apply second_child
    | |- reshapes (write_value _ _) _ _ => apply write_value_reshapes
    | |- reshapes _ _ _ => first [apply by_done | apply by_new | apply by_move | apply by_drop | now apply by_other]
    end.

  Context {hashing : Hashing}.

  Lemma translate_reshapes A B (t : Term A B) : forall m r rs ws,
    room m t r (total rs + total ws) -> reshapes (translate m t) (r :: rs, ws) (unless_dropped m r rs, ws).
  Proof.
    induction t; intros m r rs ws fits; cbn [translate];
      try solve [unfold write_tag; eauto 6 using drop_input_reshapes, shifted_reshapes, answer_reshapes];
      (* Case and the assertions. *)
      try solve [apply by_branch; intros []; try apply by_crash; apply shifted_reshapes;
                 (apply IHt || apply IHt1 || apply IHt2); clear - fits; destruct m; arithmetic].
    - (* Comp *)
      destruct m; follow IHt1 IHt2; clear - fits; arithmetic.
    - (* Unit *) destruct m; now constructor.
    - (* Pair *)
      destruct m; follow IHt1 IHt2; clear - fits; arithmetic.
    - (* Disconnect *)
      destruct m; follow IHt1 IHt2; clear - fits; arithmetic.
    - (* Jet *)
      apply read_value_reshapes. intro a. destruct (jet_function jet a); eauto using answer_reshapes.
  Qed.

  Lemma peak_within m A B (t : Term A B) a :
    m <> TcoOn -> room m t (weigh A) (weigh B) -> peak weight (states (translate m t) (start A B a)) <= limit.
  Proof.
    intros keeps fits. eapply reshapes_peak; unfold shape, space; cbn; rewrite encode_length, blank_length.
    - apply translate_reshapes. cbn. now rewrite N.add_0_r.
    - destruct m; [cbn in fits; lia .. | easy].
  Qed.
End Space.

Section Theorems.
  Context {hashing : Hashing}.

  Theorem plain_space_bound weight A B (t : Term A B) a :
    peak weight (states (translate Plain t) (start A B a)) <= plain_bound weight t.
  Proof. apply peak_within; [discriminate |]. unfold room, plain_bound. lia. Qed.

  Theorem tco_space_bound weight A B (t : Term A B) a :
    peak weight (states (translate TcoOff t) (start A B a)) <= tco_bound weight t.
  Proof. apply peak_within; [discriminate |]. unfold room, tco_bound. destruct (tco_extra _ _). cbn. lia. Qed.
End Theorems.

Theorem tco_bound_is_no_worse weight A B (t : Term A B) : tco_bound weight t <= plain_bound weight t.
Proof.
  assert (fst (tco_extra weight t) <= plain_extra weight t /\ snd (tco_extra weight t) <= plain_extra weight t).
  { induction t; cbn [tco_extra plain_extra]; repeat destruct (tco_extra _ _); cbn [fst snd] in *; lia. }
  unfold tco_bound, plain_bound. destruct (tco_extra _ _). cbn [fst snd] in *. lia.
Qed.
