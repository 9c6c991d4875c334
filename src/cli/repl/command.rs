//! The commands of the prompt, which begin with a colon.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Type,
    Normalise,
    Solve,
    Trust,
    Fuel,
    Load,
    Reload,
    Help,
    Quit,
}

use Command::*;

impl Command {
    pub const ALL: [Command; 9] = [Type, Normalise, Solve, Trust, Fuel, Load, Reload, Help, Quit];

    /// A name may be cut short, and then means the first that begins so.
    pub fn named(word: &str) -> Option<Command> {
        let word = if word == ":normalize" { Normalise.name() } else { word };
        Command::ALL.into_iter().find(|command| word != ":" && command.name().starts_with(word))
    }

    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn help(self) -> String {
        let (name, argument, meaning) = self.words();
        format!("{:17} {meaning}", format!("{name} {argument}"))
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Type => (":type", "EXPR", "show the type of an expression"),
            Normalise => (":normalise", "EXPR", "show its normal form, also under λ"),
            Solve => (":solve", "EXPR", "print every answer of an expression that makes choices"),
            Trust => (":trust", "NAME", "list what a name rests on"),
            Fuel => (":fuel", "[N]", "show or set the steps that a run may take"),
            Load => (":load", "FILE", "start afresh in the scope of a file"),
            Reload => (":reload", "", "read that file again, and keep the definitions that still check"),
            Help => (":help", "", "show this list"),
            Quit => (":quit", "", "leave, as Ctrl-D does"),
        }
    }
}
