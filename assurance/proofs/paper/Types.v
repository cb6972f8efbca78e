(** Simplicity's types, their values, and their sizes. *)

Inductive Ty : Set := One | Sum (A B : Ty) | Prod (A B : Ty).

Fixpoint value (A : Ty) : Set :=
  match A with
  | One => unit
  | Sum A B => value A + value B
  | Prod A B => value A * value B
  end.

(** The paper's bitSize. *)
Fixpoint size (A : Ty) : nat :=
  match A with
  | One => 0
  | Sum A B => 1 + max (size A) (size B)
  | Prod A B => size A + size B
  end.

(** A balanced tree with 2^n leaves of type [A]. *)
Fixpoint power (A : Ty) (n : nat) : Ty :=
  match n with
  | 0 => A
  | S n => let half := power A n in Prod half half
  end.

Notation Bit := (Sum One One).

(** The words of 2^n bits. *)
Notation word := (power Bit).

Definition Hash : Ty := word 8.
Global Opaque Hash.
