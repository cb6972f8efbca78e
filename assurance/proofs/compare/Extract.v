(** The definitions that [driver.ml] runs, extracted to OCaml. *)

From Coq Require Import List Extraction ExtrOcamlBasic.
From Simval Require Import Types Term Pruning Machine Translation Space Time Consensus Arithmetic Sha256.
Import ListNotations.

(** A value travels as its tags, with no padding. *)
Definition to_tags (A : Ty) (a : value A) : list bool :=
  flat_map (fun cell => match cell with Some tag => [tag] | None => [] end) (encode A a).

Fixpoint of_tags (A : Ty) (tags : list bool) : value A * list bool :=
  match A with
  | One => (tt, tags)
  | Sum A B =>
      if hd false tags
      then let (b, rest) := of_tags B (tl tags) in (inr b, rest)
      else let (a, rest) := of_tags A (tl tags) in (inl a, rest)
  | Prod A B => let (a, rest) := of_tags A tags in let (b, rest) := of_tags B rest in ((a, b), rest)
  end.

Extraction Blacklist List Bool.
Separate Extraction
  to_tags of_tags cmr eval entered
  start translate exec executed states time peak instructions cells_copied cells frames
  instruction_bound copy_bound plain_bound tco_bound size_rule node_rule root_rule
  same_combinators half_adder full_adder full_add add full_multiply multiply block of_32_bytes.
