//! The operational semantics: expressions as instructions of the Bit Machine, executed as they are produced.
//!
//! The paper has no instructions for witnesses, words, jets and `disconnect`. Here they too use only its ten: a value
//! is written tag by tag as `injl` and `injr` would, and a jet's input is read tag by tag as `case` would.

use simval_primitives::InputEnv;

use crate::Combinator::{
    AssertL, AssertR, Case, Comp, Disconnect, Drop, Fail, Iden, InjL, InjR, Jet, Pair, Take, Unit, Witness,
    Word,
};
use crate::{
    Arrow, Cause, Crash, Environment, Failure, Machine, Term, Type, Value, Width, descend, environment, jets,
};

/// The paper's two translations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Translation {
    /// ⟪t⟫*: each `comp` frees its frame when it is done.
    Plain,
    /// ⟪t⟫ᵗᶜᵒ, with tail composition optimisation: a frame is freed by its last reader.
    Tco,
}

/// Which of the paper's three functions translates a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Plain,
    TcoOff,
    /// The node is the last reader of the active read frame, and drops it.
    TcoOn,
}

impl Mode {
    pub(crate) fn of(translation: Translation) -> Self {
        match translation {
            Translation::Plain => Self::Plain,
            Translation::Tco => Self::TcoOff,
        }
    }

    /// The mode of a child whose input is still needed after it.
    pub(crate) fn off(self) -> Self {
        if self == Self::Plain { self } else { Self::TcoOff }
    }

    /// The mode of a child that reads a frame made for it alone.
    pub(crate) fn on(self) -> Self {
        if self == Self::Plain { self } else { Self::TcoOn }
    }
}

/// A finished run of the Bit Machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// The value in the write frame, or why the instruction `crash` was executed.
    pub result: Result<Value, Failure>,
    /// The final state, with the measures.
    pub machine: Machine,
}

impl Term {
    /// Runs a translation of this expression on the Bit Machine.
    ///
    /// # Errors
    ///
    /// Any crash but that of the instruction `crash`. By the paper's theorems there is none, unless memory runs out.
    pub fn execute(
        &self,
        translation: Translation,
        input: &Value,
        env: Option<Environment>,
    ) -> Result<Execution, Crash> {
        let Arrow { source, target } = self.arrow();
        let machine = match input.to_cells(source) {
            Ok(cells) => Machine::start(cells, target.bit_size())?,
            Err(Cause::OutOfMemory) => return Err(Crash::OutOfMemory),
            Err(cause) => {
                let result = Err(Failure { node: self.root(), cause });
                return Ok(Execution { result, machine: Machine::new(Vec::new(), Vec::new()) });
            }
        };
        let (stop, machine) = environment::enter(env, |env| {
            let mut operator = Operator { term: self, env, machine };
            (operator.run(self.root(), Mode::of(translation)), operator.machine)
        })
        .map_err(|_| Crash::OutOfMemory)?;
        let result = match stop {
            Ok(()) => {
                let output = machine.write_frames()[0].cells.clone();
                Ok(read_value(&mut Machine::new(output, Vec::new()), target)?)
            }
            Err(Stop::Failed(failure)) => Err(failure),
            Err(Stop::Crashed(crash)) => return Err(crash),
        };
        Ok(Execution { result, machine })
    }
}

enum Stop {
    Failed(Failure),
    Crashed(Crash),
}

impl From<Crash> for Stop {
    fn from(crash: Crash) -> Self {
        Self::Crashed(crash)
    }
}

struct Operator<'a> {
    term: &'a Term,
    env: Option<&'a InputEnv<'a>>,
    machine: Machine,
}

impl Operator<'_> {
    fn run(&mut self, node: usize, mode: Mode) -> Result<(), Stop> {
        descend(|| self.translate(node, mode))
    }

    fn translate(&mut self, node: usize, mode: Mode) -> Result<(), Stop> {
        let term = self.term;
        let Arrow { source, target } = &term.arrows()[node];
        match term.nodes()[node] {
            Iden => {
                self.machine.copy(source.bit_size())?;
                self.release_input(mode)
            }
            Comp(s, t) => {
                self.machine.new_frame(term.arrows()[s].target.bit_size())?;
                self.run(s, mode)?;
                self.machine.move_frame()?;
                self.run(t, mode.on())?;
                self.release_own_frame(mode)
            }
            Unit if mode == Mode::TcoOn => self.release_input(mode),
            Unit => {
                self.machine.nop();
                Ok(())
            }
            ref injection @ (InjL(t) | InjR(t)) => {
                let tag = matches!(injection, InjR(_));
                self.machine.write(Some(tag))?;
                self.machine.skip(target.padding(tag))?;
                self.run(t, mode)
            }
            ref choice @ (Case(..) | AssertL(..) | AssertR(..)) => {
                let tag = self.machine.read()?;
                match choice.children()[usize::from(tag)] {
                    Some(&branch) => self.run_after(1 + source.half(false).padding(tag), branch, mode),
                    None => Err(self.crash(node, Cause::Assertion)),
                }
            }
            Pair(s, t) => {
                self.run(s, mode.off())?;
                self.run(t, mode)
            }
            Take(t) => self.run(t, mode),
            Drop(t) => self.run_after(source.half(false).bit_size(), t, mode),
            Fail(_) => Err(self.crash(node, Cause::Fail)),
            Witness(None) => Err(self.crash(node, Cause::MissingWitness)),
            Witness(Some(ref value)) => self.answer(node, value, mode),
            Word(ref word) => self.answer(node, word.value(), mode),
            Jet(jet) => match jets::call(jet, &read_value(&mut self.machine, source)?, self.env) {
                Ok(value) => self.answer(node, &value, mode),
                Err(cause) => Err(self.crash(node, cause)),
            },
            Disconnect(s, t) => {
                let (inner, kept) = (&term.arrows()[s], target.half(false).bit_size());
                self.machine.new_frame(inner.source.bit_size())?;
                self.write_value(node, &term.cmrs()[t].to_bytes().into(), &Type::word(Width::W256))?;
                self.machine.copy(source.bit_size())?;
                self.release_input(mode)?;
                self.machine.move_frame()?;
                self.machine.new_frame(inner.target.bit_size())?;
                self.run(s, mode.on())?;
                self.machine.move_frame()?;
                self.machine.copy(kept)?;
                self.machine.fwd(kept)?;
                self.run(t, mode.on())?;
                self.release_own_frame(mode)?;
                self.release_own_frame(mode)
            }
        }
    }

    /// Runs `node` on what lies `offset` cells further on.
    fn run_after(&mut self, offset: u64, node: usize, mode: Mode) -> Result<(), Stop> {
        self.machine.fwd(offset)?;
        self.run(node, mode)?;
        if mode != Mode::TcoOn {
            self.machine.bwd(offset)?;
        }
        Ok(())
    }

    fn release_input(&mut self, mode: Mode) -> Result<(), Stop> {
        if mode == Mode::TcoOn {
            self.machine.drop_frame()?;
        }
        Ok(())
    }

    /// With the optimisation, the frame's last reader has dropped it already.
    fn release_own_frame(&mut self, mode: Mode) -> Result<(), Stop> {
        if mode == Mode::Plain {
            self.machine.drop_frame()?;
        }
        Ok(())
    }

    /// Ends a leaf whose output is `value`.
    fn answer(&mut self, node: usize, value: &Value, mode: Mode) -> Result<(), Stop> {
        self.write_value(node, value, &self.term.arrows()[node].target)?;
        self.release_input(mode)
    }

    fn write_value(&mut self, node: usize, value: &Value, ty: &Type) -> Result<(), Stop> {
        for (tag, padding) in value.tags(ty).ok_or_else(|| self.crash(node, Cause::IllTyped))? {
            self.machine.write(Some(tag))?;
            self.machine.skip(padding)?;
        }
        Ok(())
    }

    fn crash(&mut self, node: usize, cause: Cause) -> Stop {
        self.machine.crash();
        Stop::Failed(Failure { node, cause })
    }
}

/// Reads the value at the read cursor, and puts the cursor back.
fn read_value(machine: &mut Machine, ty: &Type) -> Result<Value, Crash> {
    let value = Value::assemble(ty, &mut |sum| {
        let tag = machine.read()?;
        machine.fwd(1 + sum.padding(tag)).map(|()| tag)
    })?;
    machine.bwd(ty.bit_size()).map(|()| value)
}
