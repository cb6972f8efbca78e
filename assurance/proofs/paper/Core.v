(** Core Simplicity: the nine combinators, and the total function that each expression denotes. *)

From Simval Require Import Types.

Inductive Core : Ty -> Ty -> Set :=
| iden {A} : Core A A
| comp {A B C} (s : Core A B) (t : Core B C) : Core A C
| unit {A} : Core A One
| injl {A B C} (t : Core A B) : Core A (Sum B C)
| injr {A B C} (t : Core A C) : Core A (Sum B C)
| case {A B C D} (s : Core (Prod A C) D) (t : Core (Prod B C) D) : Core (Prod (Sum A B) C) D
| pair {A B C} (s : Core A B) (t : Core A C) : Core A (Prod B C)
| take {A B C} (t : Core A C) : Core (Prod A B) C
| drop {A B C} (t : Core B C) : Core (Prod A B) C.

Fixpoint denote {A B} (t : Core A B) : value A -> value B :=
  match t in Core A B return value A -> value B with
  | iden => fun a => a
  | comp s t => fun a => denote t (denote s a)
  | unit => fun _ => tt
  | injl t => fun a => inl (denote t a)
  | injr t => fun a => inr (denote t a)
  | case s t => fun input =>
      match fst input with
      | inl a => denote s (a, snd input)
      | inr b => denote t (b, snd input)
      end
  | pair s t => fun a => (denote s a, denote t a)
  | take t => fun input => denote t (fst input)
  | drop t => fun input => denote t (snd input)
  end.

(** The constant function. *)
Fixpoint scribe {A} (B : Ty) : value B -> Core A B :=
  match B with
  | One => fun _ => unit
  | Sum B C => fun v => match v with inl b => injl (scribe B b) | inr c => injr (scribe C c) end
  | Prod B C => fun v => pair (scribe B (fst v)) (scribe C (snd v))
  end.

Lemma denote_scribe A B (b : value B) (a : value A) : denote (scribe B b) a = b.
Proof. induction B; destruct b; cbn; now rewrite ?IHB1, ?IHB2. Qed.

(** The shorthand of [simval_contracts::programs], whose path "LR" is [L R iden] here. *)
Module Shorthand.
  Notation "s >> t" := (comp s t) (at level 50, left associativity).
  Notation "'L' t" := (take t) (at level 9, right associativity, only parsing).
  Notation "'R' t" := (drop t) (at level 9, right associativity, only parsing).
  Notation bit0 := (@injl _ One One unit).
  Notation bit1 := (@injr _ One One unit).
End Shorthand.
