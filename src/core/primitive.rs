//! Operations that are computed natively, by the type checker and by the machine alike.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[allow(clippy::enum_variant_names)]
pub(crate) enum Primitive {
    NatPlus,
    NatMinus,
    NatTimes,
    NatEquals,
    NatLess,
    NatDivHelper,
    NatModHelper,
}
