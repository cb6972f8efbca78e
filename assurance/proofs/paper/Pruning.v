(** Pruning hides branches. Inference then finds smaller types, and witness values shrink to them. *)

From Coq Require Import Bool.
From Simval Require Import Types Core Term.

(** Two values are the same wherever both their types say more than 1. *)
Fixpoint agree (A A' : Ty) : value A -> value A' -> Prop :=
  match A, A' with
  | One, _ | _, One => fun _ _ => True
  | Sum A B, Sum A' B' => fun v v' =>
      match v, v' with
      | inl a, inl a' => agree A A' a a'
      | inr b, inr b' => agree B B' b b'
      | _, _ => False
      end
  | Prod A B, Prod A' B' => fun v v' => agree A A' (fst v) (fst v') /\ agree B B' (snd v) (snd v')
  | _, _ => fun _ _ => False
  end.

Lemma agree_refl A a : agree A A a a.
Proof. induction A; destruct a; cbn; auto. Qed.

Lemma agree_eq A a a' : agree A A a a' -> a = a'.
Proof. induction A; destruct a, a'; cbn; intuition (f_equal; auto). Qed.

Section Pruning.
  Context {hashing : Hashing}.

  (** [Prunes t t']: [t'] is [t] with any of its branches hidden, and at any types. *)
  Inductive Prunes : forall {A B A' B'}, Term A B -> Term A' B' -> Prop :=
  | hide_right A B C D A' B' C' D' s t s' :
      Prunes s s' -> Prunes (@Case A B C D s t) (@AssertL A' B' C' D' s' (cmr t))
  | hide_left A B C D A' B' C' D' s t t' :
      Prunes t t' -> Prunes (@Case A B C D s t) (@AssertR A' B' C' D' (cmr s) t')
  | keep_witness A B A' B' b b' : agree B B' b b' -> Prunes (@Witness A B b) (@Witness A' B' b')
  | keep_iden A A' : Prunes (@Iden A) (@Iden A')
  | keep_comp A B C A' B' C' s t s' t' :
      Prunes s s' -> Prunes t t' -> Prunes (@Comp A B C s t) (@Comp A' B' C' s' t')
  | keep_unit A A' : Prunes (@Unit A) (@Unit A')
  | keep_injl A B C A' B' C' t t' : Prunes t t' -> Prunes (@InjL A B C t) (@InjL A' B' C' t')
  | keep_injr A B C A' B' C' t t' : Prunes t t' -> Prunes (@InjR A B C t) (@InjR A' B' C' t')
  | keep_case A B C D A' B' C' D' s t s' t' :
      Prunes s s' -> Prunes t t' -> Prunes (@Case A B C D s t) (@Case A' B' C' D' s' t')
  | keep_pair A B C A' B' C' s t s' t' :
      Prunes s s' -> Prunes t t' -> Prunes (@Pair A B C s t) (@Pair A' B' C' s' t')
  | keep_take A B C A' B' C' t t' : Prunes t t' -> Prunes (@Take A B C t) (@Take A' B' C' t')
  | keep_drop A B C A' B' C' t t' : Prunes t t' -> Prunes (@Drop A B C t) (@Drop A' B' C' t')
  | keep_assertl A B C D A' B' C' D' s s' h :
      Prunes s s' -> Prunes (@AssertL A B C D s h) (@AssertL A' B' C' D' s' h)
  | keep_assertr A B C D A' B' C' D' h t t' :
      Prunes t t' -> Prunes (@AssertR A B C D h t) (@AssertR A' B' C' D' h t')
  | keep_fail A B A' B' x y : Prunes (@Fail A B x y) (@Fail A' B' x y)
  | keep_disconnect A B C D A' B' C' D' s t s' t' :
      Prunes s s' -> Prunes t t' -> Prunes (@Disconnect A B C D s t) (@Disconnect A' B' C' D' s' t')
  | keep_word n w : Prunes (Word n w) (Word n w)
  | keep_jet A B (jet : Native A B) : Prunes (Jet jet) (Jet jet).

  Theorem pruning_keeps_root A B A' B' (t : Term A B) (t' : Term A' B') : Prunes t t' -> cmr t' = cmr t.
  Proof. induction 1; cbn [cmr]; congruence. Qed.

  (** Whatever the pruned expression gives, the whole one gives too. *)
  Definition covers {B B'} (whole : option (value B)) (pruned : option (value B')) : Prop :=
    match pruned, whole with
    | None, _ => True
    | Some b', Some b => agree B B' b b'
    | Some _, None => False
    end.

  Lemma covers_bind B B' C C' x x' (f : value B -> option (value C)) (f' : value B' -> option (value C')) :
    covers x x' -> (forall b b', agree B B' b b' -> covers (f b) (f' b')) -> covers (bind x f) (bind x' f').
  Proof. destruct x, x'; cbn; intuition. Qed.

  Theorem pruning_adds_no_result A B A' B' (t : Term A B) (t' : Term A' B') :
    Prunes t t' -> forall a a', agree A A' a a' -> covers (eval t a) (eval t' a').
  Proof.
    induction 1; intros a a' same; cbn [eval];
      (* Case and the assertions. *)
      try (destruct same, (fst a), (fst a'); try contradiction; try exact I;
           (apply IHPrunes || apply IHPrunes1 || apply IHPrunes2); split; assumption);
      try first [exact I | assumption | apply IHPrunes, same].
    - apply covers_bind; auto.
    - apply (covers_bind B B' (Sum B C) (Sum B' C')); auto.
    - apply (covers_bind C C' (Sum B C) (Sum B' C')); auto.
    - apply (covers_bind B B' (Prod B C) (Prod B' C')); auto. intros.
      apply (covers_bind C C' (Prod B C) (Prod B' C')); auto. now split.
    - rewrite (pruning_keeps_root _ _ _ _ t t') by assumption.
      apply (covers_bind (Prod B C) (Prod B' C') (Prod B D) (Prod B' D')).
      + apply IHPrunes1. split; [apply agree_refl | assumption].
      + intros b b' []. apply (covers_bind D D' (Prod B D) (Prod B' D')); auto. now split.
    - apply agree_refl.
    - apply agree_eq in same as ->. destruct (jet_function jet a'); [apply agree_refl | exact I].
  Qed.

  (** Hides every branch that the run on [a] does not take. *)
  Fixpoint prune {A B} (t : Term A B) : value A -> Term A B :=
    match t in Term A B return value A -> Term A B with
    | Comp s t => fun a => Comp (prune s a) match eval s a with Some b => prune t b | None => t end
    | InjL t => fun a => InjL (prune t a)
    | InjR t => fun a => InjR (prune t a)
    | Case s t => fun input =>
        match fst input with
        | inl a => AssertL (prune s (a, snd input)) (cmr t)
        | inr b => AssertR (cmr s) (prune t (b, snd input))
        end
    | Pair s t => fun a => Pair (prune s a) (prune t a)
    | Take t => fun input => Take (prune t (fst input))
    | Drop t => fun input => Drop (prune t (snd input))
    | AssertL s h => fun input => AssertL match fst input with inl a => prune s (a, snd input) | _ => s end h
    | AssertR h t => fun input => AssertR h match fst input with inr b => prune t (b, snd input) | _ => t end
    | Disconnect s t => fun a =>
        Disconnect (prune s (cmr t, a))
          match eval s (cmr t, a) with Some both => prune t (snd both) | None => t end
    | leaf => fun _ => leaf
    end.

  Lemma Prunes_refl A B (t : Term A B) : Prunes t t.
  Proof. induction t; constructor; auto using agree_refl. Qed.

  Lemma prune_Prunes A B (t : Term A B) a : Prunes t (prune t a).
  Proof.
    induction t; cbn [prune]; try destruct (eval _ _); try destruct (fst a);
      constructor; auto using Prunes_refl, agree_refl.
  Qed.

  Theorem prune_keeps_result_and_root A B (t : Term A B) a :
    eval (prune t a) a = eval t a /\ cmr (prune t a) = cmr t.
  Proof.
    assert (root : forall A B (t : Term A B) a, cmr (prune t a) = cmr t)
      by auto using pruning_keeps_root, prune_Prunes.
    split; [| apply root].
    induction t; cbn [prune eval]; rewrite ?IHt, ?IHt1, ?IHt2; try reflexivity;
      try solve [destruct a as [[] ?]; cbn; auto].
    - destruct (eval t1 a); cbn; auto.
    - destruct (eval t1 (cmr t2, a)) eqn:first; rewrite ?root, IHt1, first; cbn; now rewrite ?IHt2.
  Qed.

  (** A shared node keeps the branches of all its uses, so a spend lies between the whole and [prune]. *)
  Theorem partial_pruning_keeps_success (t kept : Term One One) :
    Prunes t kept -> Prunes kept (prune t tt) -> eval kept tt = eval t tt.
  Proof.
    intros first second.
    apply pruning_adds_no_result with (a := tt) (a' := tt) in first, second; try exact I.
    rewrite (proj1 (prune_keeps_result_and_root _ _ t tt)) in second.
    now destruct (eval t tt) as [[]|], (eval kept tt) as [[]|].
  Qed.

  (** Whether [u] is the core expression [t], whatever the types inside them. *)
  Fixpoint same_combinators {A B A' B'} (t : Core A B) (u : Term A' B') : bool :=
    match t, u with
    | iden, Iden | unit, Unit => true
    | injl t, InjL u | injr t, InjR u | take t, Take u | drop t, Drop u => same_combinators t u
    | comp s t, Comp s' t' | case s t, Case s' t' | pair s t, Pair s' t' =>
        same_combinators s s' && same_combinators t t'
    | _, _ => false
    end.

  Lemma same_combinators_Prunes A B (t : Core A B) : forall A' B' (u : Term A' B'),
    same_combinators t u = true -> Prunes u (embed t).
  Proof.
    induction t; intros A' B' u; destruct u; cbn; try discriminate; rewrite ?andb_true_iff;
      constructor; intuition.
  Qed.

  (** This carries the theorems about a program over to the expression that the Rust builds. *)
  Theorem same_combinators_same_function A B (t : Core A B) (u : Term A B) :
    same_combinators t u = true -> forall a, eval u a = Some (denote t a).
  Proof.
    intros same%same_combinators_Prunes a.
    apply pruning_adds_no_result with (a := a) (a' := a) in same; [| apply agree_refl].
    rewrite core_never_fails in same. destruct (eval u a); [f_equal; now apply agree_eq | easy].
  Qed.
End Pruning.
