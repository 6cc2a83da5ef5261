//! Text that has two meanings.
//!
//! A reader that meets such text [asks](Doubts::ask) a question, and says which answer looks
//! likelier. The file is then read again with the other answer, and the stronger reading wins. In
//! `S → aSb / ε`, the slash as a terminal leaves the language empty, so it is a bar. The user is
//! warned if the readings are equally strong, or if the likelier one could be read and lost. If no
//! second reading could tell, the reader [guesses](Doubts::guess), and that always warns.

use rustc_hash::FxHashSet;

use crate::grammar::{Place, Warning, WarningKind};
use crate::util::shortened;

/// One thing that a text can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meaning {
    /// It finishes "is taken as".
    pub(crate) is: &'static str,
    /// How to write it beyond doubt. It finishes "for that,".
    pub(crate) how: &'static str,
}

pub(crate) const TERMINAL: Meaning = Meaning { is: "a terminal", how: "put it in quotes" };
pub(crate) const UNDEFINED: Meaning =
    Meaning { is: "a name like any other", how: "give it a rule" };
const EMPTY_WORD: Meaning = Meaning { is: "the empty word", how: "write `ε`" };
pub(crate) const COMMENT: Meaning =
    Meaning { is: "the start of a comment", how: "begin a line with it" };
pub(crate) const BAR: Meaning = Meaning { is: "a bar", how: "write `|`" };
const RULE_END: Meaning = Meaning { is: "the end of the rule", how: "leave it out" };
const REPEAT: Meaning = Meaning { is: "a repeat", how: "write it directly after what it repeats" };

// What several readers ask.
pub(crate) const BEGINS_COMMENT: Question = Question { yes: COMMENT, no: TERMINAL };
pub(crate) const ENDS_RULE: Question = Question { yes: RULE_END, no: TERMINAL };
pub(crate) const IS_BAR: Question = Question { yes: BAR, no: TERMINAL };
pub(crate) const IS_EMPTY: Question = Question { yes: EMPTY_WORD, no: TERMINAL };
pub(crate) const IS_EMPTY_NAME: Question = Question { yes: EMPTY_WORD, no: UNDEFINED };
pub(crate) const LINES_UP: Question = Question {
    yes: Meaning { is: "only lining up the alternatives", how: "leave it out" },
    no: Meaning { is: "following an empty alternative", how: "write that one last" },
};
pub(crate) const IS_REPEAT: Question = Question { yes: REPEAT, no: TERMINAL };

/// Which of two meanings a text has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub(crate) yes: Meaning,
    pub(crate) no: Meaning,
}

impl Question {
    fn warning(self, answer: bool, text: &str, place: Place) -> Warning {
        let (taken, other) = if answer { (self.yes, self.no) } else { (self.no, self.yes) };
        let message = format!("`{}` is taken as {}", shortened(text, 60), taken.is);
        Warning::new(WarningKind::Reading, message, Some(place))
            .with_hint(format!("it could also be {}; for that, {}", other.is, other.how))
    }
}

/// A question that came up in one reading of a file.
#[derive(Clone, Debug)]
pub(crate) struct Asked {
    pub(crate) question: Question,
    answer: bool,
    /// What to say if the file does not settle it.
    pub(crate) warning: Warning,
}

/// The doubts of one reading of a file.
#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// The questions that get the less likely answer in this reading.
    reversed: Vec<Question>,
    pub(crate) asked: Vec<Asked>,
    pub(crate) warnings: Vec<Warning>,
    /// How many things the reader has taken although they belong to another notation.
    pub(crate) foreign: usize,
    warned_of: FxHashSet<String>,
}

impl Doubts {
    pub(crate) fn reversing(reversed: &[Question]) -> Self {
        Doubts { reversed: reversed.to_vec(), ..Doubts::default() }
    }

    /// The answer in this reading, which holds for the whole file.
    pub(crate) fn ask(&mut self, question: Question, likely: bool, text: &str, at: Place) -> bool {
        if let Some(asked) = self.asked.iter().find(|asked| asked.question == question) {
            return asked.answer;
        }
        let answer = likely != self.reversed.contains(&question);
        self.asked.push(Asked { question, answer, warning: question.warning(answer, text, at) });
        answer
    }

    /// Warns that the reader chose this answer, and hands it back.
    pub(crate) fn guess(
        &mut self,
        question: Question,
        answer: bool,
        text: &str,
        at: Place,
    ) -> bool {
        self.warn_once(question.warning(answer, text, at));
        answer
    }

    /// A guess whose words depend on the text.
    pub(crate) fn warn(&mut self, message: impl Into<String>, hint: impl Into<String>, at: Place) {
        self.warn_once(Warning::new(WarningKind::Reading, message, Some(at)).with_hint(hint));
    }

    fn warn_once(&mut self, warning: Warning) {
        if self.warned_of.insert(warning.message().to_owned()) {
            self.warnings.push(warning);
        }
    }
}
