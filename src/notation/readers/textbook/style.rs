//! Whether a word is one symbol or several, judged by how the whole grammar is written.
//!
//! In `S -> aSb | ab`, the word `aSb` has the name `S` in it, so it is *glued*: a row of symbols
//! without spaces. That shows `a` and `b` to be letters, and so `ab` is cut too. In `E -> E + E | id`
//! nothing is glued, and `id` stays whole.

use rustc_hash::FxHashSet;

use super::pieces::{DefinedNames, Piece, PieceKind, letter};
use crate::grammar::Place;
use crate::grammar::is_like_token;
use crate::notation::assemble::Rules;
use crate::notation::syntax::{Meaning, Question, TERMINAL, is_epsilon, only_char};

/// The letters of exercises, where no symbols are spaced.
const USUAL_LETTERS: &str = "abcdxyz012";
/// Tokens that are words even in a grammar such as `E -> EE | id`.
const USUAL_WORDS: [&str; 8] = ["id", "num", "int", "var", "const", "digit", "true", "false"];

const ROW: Meaning = Meaning { is: "a row of symbols", how: "put spaces between them" };
const IS_ROW: Question =
    Question { yes: ROW, no: Meaning { is: "one terminal", how: "put all terminals in quotes" } };
const IS_ROW_OF_NAMES: Question = Question { yes: ROW, no: TERMINAL };
const IS_ONE_NAME: Question =
    Question { yes: Meaning { is: "one name", how: "give it a name that is no row" }, no: ROW };
const IS_NAME: Question = Question {
    yes: Meaning { is: "a name without rules", how: "give it a rule" },
    no: Meaning { how: "put all terminals in quotes", ..TERMINAL },
};
const IS_EBNF: Question = Question {
    yes: Meaning { is: "an operator of EBNF", how: "put all terminals in quotes" },
    no: Meaning { how: "put all terminals in quotes", ..TERMINAL },
};

#[derive(Debug)]
pub(super) struct Style<'a, 't> {
    names: &'a DefinedNames<'t>,
    /// Whether white space parts any two symbols.
    is_spaced: bool,
    /// Whether every name is a single capital.
    names_are_capitals: bool,
    /// The terminals of one letter that are sure to be such.
    letters: FxHashSet<&'t str>,
    /// The words that are a row of symbols with a name among them, like `aSb`.
    glued: FxHashSet<&'t str>,
    /// Whether any of those has a terminal in it.
    glues_letters: bool,
    /// Whether every other word is made of known letters.
    all_spelled: bool,
    /// Whether a capital without rules is a name all the same.
    capitals_are_names: bool,
    /// Whether words such as `LPAREN` look unlike every name.
    has_token_names: bool,
}

/// The symbols that a word would be cut into, counted by their kind.
#[derive(Default)]
struct Census {
    symbols: usize,
    names: usize,
    capitals: usize,
    /// Small letters that the grammar has not shown to be terminals.
    unknown: usize,
    has_capital_name: bool,
    /// Whether a capital comes after a small letter.
    has_inner_capital: bool,
}

/// What to do with a word of several letters.
struct Verdict {
    is_cut: bool,
    /// Whether the other reading is likely too.
    is_doubtful: bool,
}

impl<'a, 't> Style<'a, 't> {
    pub(super) fn new(names: &'a DefinedNames<'t>, pieces: &[Vec<Piece<'t>>]) -> Self {
        let all = || pieces.iter().flatten();
        let is_letter = |word: &&'t str| letter(word) == *word && names.cut(word).count() == 1;
        let unnamed = all().filter(|piece| piece.shape == PieceKind::Word).map(|piece| piece.text);
        let (letters, words): (Vec<&str>, Vec<&str>) = unnamed.partition(is_letter);
        let mut style = Style {
            names,
            is_spaced: all().any(|piece| piece.spaced),
            names_are_capitals: names.are_capitals(),
            letters: letters.into_iter().filter(|letter| !is_capital(letter)).collect(),
            glued: FxHashSet::default(),
            glues_letters: false,
            all_spelled: false,
            capitals_are_names: false,
            has_token_names: !names.any_is_like_token() && !names.are_capitals(),
        };
        style.find_glued(&words);
        // The plain cases have shown letters, which settle others: `aSe` settles `See`.
        style.find_glued(&words);
        let mut others = words.iter().filter(|word| !style.glued.contains(*word));
        style.all_spelled = others.all(|word| style.is_spelled(word));
        let has_terminals =
            !style.letters.is_empty() || all().any(|piece| piece.shape == PieceKind::Sign);
        style.capitals_are_names =
            style.names_are_capitals && has_terminals && (style.all_spelled || style.glues_letters);
        style
    }

    fn find_glued(&mut self, words: &[&'t str]) {
        self.glued = words.iter().copied().filter(|word| self.is_glued(word)).collect();
        let symbols = self.glued.iter().flat_map(|word| self.names.cut(word));
        let letters = Vec::from_iter(symbols.filter(|it| !self.names.has(it) && !is_capital(it)));
        self.glues_letters = !letters.is_empty();
        self.letters.extend(letters);
    }

    fn is_known(&self, letter: &str) -> bool {
        self.letters.contains(letter)
            || !self.is_spaced && only_char(letter).is_some_and(|c| USUAL_LETTERS.contains(c))
    }

    fn is_spelled(&self, word: &'t str) -> bool {
        self.names.cut(word).all(|letter| self.is_known(letter))
    }

    fn census(&self, word: &'t str) -> Census {
        let mut census = Census::default();
        for symbol in self.names.cut(word) {
            let is_name = self.names.has(symbol);
            if is_capital(symbol) {
                census.has_inner_capital |= census.capitals < census.symbols;
                census.has_capital_name |= is_name;
                census.capitals += 1;
            } else if !is_name && !self.is_known(symbol) {
                census.unknown += 1;
            }
            census.names += usize::from(is_name);
            census.symbols += 1;
        }
        census
    }

    /// Tells `AB`, `aSb` and `Sa` from `NUM`, `iPhone` and `Sam`, whose capitals may be names too.
    fn is_glued(&self, word: &'t str) -> bool {
        let Census { symbols, names, capitals, unknown, has_capital_name, has_inner_capital } =
            self.census(word);
        let is_unspaced = !self.is_spaced;
        let is_compact = self.names_are_capitals || is_unspaced;
        // `AB`
        if names == symbols {
            return is_compact;
        }
        // `AX` or `NUM`
        if capitals == symbols {
            return is_unspaced && 2 * names >= symbols;
        }
        // `aSb` or `iPhone`
        if has_inner_capital {
            let is_exercise = self.names_are_capitals && is_unspaced;
            return is_exercise || has_capital_name && unknown <= 2 * capitals;
        }
        // `Sa` or `Sam`
        let is_short = is_unspaced && unknown <= capitals && symbols <= 2 * capitals;
        has_capital_name && is_compact && (unknown == 0 || is_short)
    }

    fn judge(&self, word: &'t str) -> Verdict {
        if self.glued.contains(word) {
            return Verdict {
                is_cut: true,
                is_doubtful: self.is_spaced && !self.names_are_capitals,
            };
        }
        if self.glued.is_empty() {
            let is_cut = self.names_are_capitals && self.all_spelled;
            return Verdict { is_cut, is_doubtful: is_cut };
        }
        if self.is_spelled(word) {
            return Verdict { is_cut: true, is_doubtful: false };
        }
        let is_usual = USUAL_WORDS.contains(&word) && !self.glues_letters;
        let is_cut = !self.is_spaced && !is_usual;
        Verdict { is_cut, is_doubtful: is_cut || self.glues_letters }
    }

    /// Whether a word is made of names and known letters, as `SXb` is of `S` and `Xb`.
    fn may_be_row(&self, word: &'t str) -> bool {
        let symbols = || self.names.cut(word);
        let is_symbol =
            |symbol| self.names.is_capital_name(symbol) || self.letters.contains(symbol);
        symbols().all(is_symbol) && symbols().any(|symbol| self.names.has(symbol))
    }

    /// Adds the symbols of one alternative.
    pub(super) fn add(&self, pieces: &[Piece<'t>], rules: &mut Rules<'_>) {
        // In `NP -> Det N`, a `Det` without rules is more likely forgotten than a word.
        let is_like_name =
            |piece: &Piece<'_>| is_capital(piece.text) && piece.shape != PieceKind::Sign;
        let is_row_of_names =
            !self.capitals_are_names && pieces.len() > 1 && pieces.iter().all(is_like_name);
        for (index, &Piece { shape, text, place, .. }) in pieces.iter().enumerate() {
            match shape {
                PieceKind::Name => self.add_symbol(text, place, rules),
                PieceKind::Word => {
                    let is_token = self.has_token_names && is_like_token(text);
                    let is_row = || self.glued.contains(text) || self.may_be_row(text);
                    if is_row_of_names && !is_token && !is_row() {
                        rules.doubts.guess(IS_NAME, false, text, place);
                    }
                    self.add_word(text, place, rules);
                }
                PieceKind::Sign => {
                    if is_like_repeat(pieces, index)
                        || self.is_spaced && is_like_option(pieces, index)
                    {
                        rules.doubts.guess(IS_EBNF, false, text, place);
                    }
                    rules.literal(text, place);
                }
            }
        }
    }

    fn add_word(&self, word: &'t str, place: Place, rules: &mut Rules<'_>) {
        let symbols: Vec<&str> = self.names.cut(word).collect();
        if symbols.len() == 1 {
            return self.add_symbol(word, place, rules);
        }
        let Verdict { mut is_cut, is_doubtful } = self.judge(word);
        if !is_cut && self.may_be_row(word) {
            let is_likely = word.contains(char::is_lowercase);
            is_cut = rules.doubts.ask(IS_ROW_OF_NAMES, is_likely, word, place);
        } else if is_doubtful {
            rules.doubts.guess(IS_ROW, is_cut, word, place);
        }
        if !is_cut {
            return rules.literal(word, place);
        }
        let mut column = place.column();
        for symbol in symbols {
            self.add_symbol(symbol, Place::new(place.line(), column), rules);
            column += symbol.chars().count();
        }
    }

    /// Adds a name or a single letter.
    fn add_symbol(&self, symbol: &'t str, place: Place, rules: &mut Rules<'_>) {
        if self.names.has(symbol) {
            if (!self.is_spaced || !self.glued.is_empty()) && self.is_also_a_row(symbol) {
                rules.doubts.guess(IS_ONE_NAME, true, symbol, place);
            }
            rules.name(symbol, place);
        } else if is_capital(symbol) && self.capitals_are_names {
            rules.doubts.guess(IS_NAME, true, symbol, place);
            rules.name(symbol, place);
        } else {
            // Beside other symbols, `λ` is that of the lambda calculus.
            let is_empty = is_epsilon(symbol) && symbol != "λ";
            rules.literal(if is_empty { "" } else { symbol }, place);
        }
    }

    /// Whether a name is also a shorter name followed by names and letters, like `AB` or `S1`.
    fn is_also_a_row(&self, name: &'t str) -> bool {
        self.names.prefixes(name).filter(|first| first.len() < name.len()).any(|first| {
            let mut rest = self.names.cut(&name[first.len()..]);
            rest.all(|symbol| self.names.has(symbol) || self.letters.contains(symbol))
        })
    }
}

fn is_capital(symbol: &str) -> bool {
    symbol.starts_with(char::is_uppercase)
}

/// Whether this is the `*` of `A* B`: it clings to a name or a bracket, and to nothing after it.
fn is_like_repeat(pieces: &[Piece<'_>], index: usize) -> bool {
    let before = index.checked_sub(1).map(|at| pieces[at]);
    matches!(pieces[index], Piece { text: "*" | "+" | "?", spaced: false, .. })
        && before.is_some_and(|before| before.shape == PieceKind::Name || before.text == ")")
        && pieces.get(index + 1).is_none_or(|after| after.spaced)
}

/// Whether this is the bracket of `A [B]` or `{, x}`: it clings to what it holds, but not to what
/// stands before it.
fn is_like_option(pieces: &[Piece<'_>], index: usize) -> bool {
    matches!(pieces[index].text, "[" | "{")
        && (index == 0 || pieces[index].spaced)
        && pieces.get(index + 1).is_some_and(|after| !after.spaced && !"]}".contains(after.text))
}
