//! Each rule of the kernel refuses something. A case is either a source that a credulous elaborator lets pass, or a block
//! that was admitted and is then forged.

mod certificates;
mod forged;
mod sources;

use super::{Block, Declaration, Environment, Limits, Reason, Rules};
use crate::base::{DefId, ModuleId, Options};
use crate::core::Signature;
use crate::elab::ErrorKind;
use crate::elab::tests::{check_alone, elaborate_alone};

const PRELUDE: &str = "
{-# BUILTIN TYPE Set #-}
data ⊥ : Set where
data Bool : Set where true false : Bool
data Nat : Set where
  zero : Nat
  suc  : Nat → Nat
{-# BUILTIN NATURAL Nat #-}
data _≡_ {A : Set} (x : A) : A → Set where refl : x ≡ x
record Squash : Set where
  constructor squash
  field .item : Bool
record Stream : Set where
  coinductive
  field
    head : Nat
    tail : Stream
open Stream
";

fn options() -> Options {
    Options { recheck: true, exports: true, guardedness: true, ..Options::default() }
}

/// Why the kernel refuses a source after the prelude.
#[track_caller]
fn refusal_with(options: Options, source: &str) -> Reason {
    let errors = check_alone(&format!("{PRELUDE}{source}"), Options { credulous: true, ..options }).errors;
    match errors.into_iter().map(|error| error.kind).find(|kind| !kind.is_warning()) {
        Some(ErrorKind::Rejected(rejection)) => rejection.reason,
        Some(_) => panic!("the elaborator refuses it first"),
        None => panic!("it is admitted"),
    }
}

#[track_caller]
fn refusal(source: &str) -> Reason {
    refusal_with(options(), source)
}

/// The blocks of a source that the kernel admits.
struct Admitted {
    signature: Signature,
}

impl Admitted {
    #[track_caller]
    fn of(source: &str) -> Admitted {
        Admitted { signature: elaborate_alone(&format!("{PRELUDE}{source}"), options()) }
    }

    fn id(&self, name: &str) -> DefId {
        let mut ids = (0..self.signature.own.def_count()).map(|index| DefId { module: ModuleId(1), index });
        ids.find(|id| self.signature.def(*id).is_some_and(|def| def.name == name)).unwrap()
    }

    /// Admits all the blocks again, with that of `name` changed.
    fn replay(&self, name: &str, forge: impl FnOnce(&mut Block)) -> Result<Environment, Reason> {
        let (mut blocks, id) = (self.signature.own.blocks.clone(), self.id(name));
        forge(blocks.iter_mut().find(|block| block.declarations.iter().any(|it| it.id == id)).unwrap());
        let mut env = Environment::alone(ModuleId(1), Rules { safe: true, ..Rules::of(&options()) });
        blocks.iter().try_for_each(|block| env.admit(block, &Limits::of(&options()))).map_err(|it| it.reason)?;
        Ok(env)
    }

    #[track_caller]
    fn refusal_of_block(&self, name: &str, forge: impl FnOnce(&mut Block)) -> Reason {
        self.replay(name, forge).expect_err("it is admitted")
    }

    #[track_caller]
    fn refusal(&self, name: &str, forge: impl FnOnce(&mut Declaration)) -> Reason {
        self.refusal_of_block(name, |block| {
            forge(block.declarations.iter_mut().find(|it| it.id == self.id(name)).unwrap())
        })
    }
}
