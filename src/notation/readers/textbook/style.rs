//! Whether a word is one symbol or several, judged by how the whole grammar is written.

use rustc_hash::FxHashSet;

use super::pieces::{DefinedNames, Piece, PieceKind, is_like_token, letter};
use crate::grammar::Place;
use crate::notation::assemble::rules::Rules;
use crate::notation::syntax::doubt::{Meaning, Question, TERMINAL};
use crate::notation::syntax::scan::{is_epsilon, only_char};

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
    spaced: bool,
    /// Whether every name is a single capital.
    capitals: bool,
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

impl<'a, 't> Style<'a, 't> {
    pub(super) fn new(names: &'a DefinedNames<'t>, pieces: &[Vec<Piece<'t>>]) -> Self {
        let all = || pieces.iter().flatten();
        let (letters, words): (Vec<&str>, Vec<&str>) = all()
            .filter(|piece| piece.shape == PieceKind::Word)
            .map(|piece| piece.text)
            .partition(|word| letter(word) == *word && names.cut(word).count() == 1);
        let mut style = Style {
            names,
            spaced: all().any(|piece| piece.spaced),
            capitals: names.are_capitals(),
            letters: letters.into_iter().filter(|letter| !is_capital(letter)).collect(),
            glued: FxHashSet::default(),
            glues_letters: false,
            all_spelled: false,
            capitals_are_names: false,
            has_token_names: !names.any_is_like_token() && !names.are_capitals(),
        };
        // The plain cases show letters, which settle others: `aSe` settles `See`.
        for _ in 0..2 {
            style.glued = words.iter().copied().filter(|word| style.is_glued(word)).collect();
            let symbols = style.glued.iter().flat_map(|word| names.cut(word));
            let shown: Vec<_> = symbols.filter(|s| !names.has(s) && !is_capital(s)).collect();
            style.glues_letters = !shown.is_empty();
            style.letters.extend(shown);
        }
        let mut others = words.iter().filter(|word| !style.glued.contains(*word));
        style.all_spelled = others.all(|word| style.is_spelled(word));
        let has_terminals =
            !style.letters.is_empty() || all().any(|piece| piece.shape == PieceKind::Sign);
        style.capitals_are_names =
            style.capitals && has_terminals && (style.all_spelled || style.glues_letters);
        style
    }

    fn is_known(&self, letter: &str) -> bool {
        self.letters.contains(letter)
            || !self.spaced && only_char(letter).is_some_and(|c| USUAL_LETTERS.contains(c))
    }

    fn is_spelled(&self, word: &'t str) -> bool {
        self.names.cut(word).all(|letter| self.is_known(letter))
    }

    /// Tells `AB`, `aSb` and `Sa` from `Sam`, `NUM` and `iPhone`, whose capitals may be names too.
    fn is_glued(&self, word: &'t str) -> bool {
        let symbols: Vec<&str> = self.names.cut(word).collect();
        let names = symbols.iter().filter(|symbol| self.names.has(symbol)).count();
        let capitals = symbols.iter().filter(|symbol| is_capital(symbol)).count();
        let is_unknown = |s: &&&str| !self.names.has(s) && !is_capital(s) && !self.is_known(s);
        let unknown = symbols.iter().filter(is_unknown).count();
        let has_capital_name = symbols.iter().any(|symbol| self.names.is_capital_name(symbol));
        let has_inner_capital =
            symbols.windows(2).any(|pair| !is_capital(pair[0]) && is_capital(pair[1]));
        let is_compact = self.capitals || !self.spaced;
        if capitals == symbols.len() || names == symbols.len() {
            is_compact && (names == symbols.len() || !self.spaced && 2 * names >= symbols.len())
        } else if has_inner_capital {
            let is_few = unknown <= 2 * capitals || self.capitals && !self.spaced;
            (has_capital_name || self.capitals && !self.spaced) && is_few
        } else {
            let is_short = !self.spaced && unknown <= capitals && symbols.len() <= 2 * capitals;
            has_capital_name && is_compact && (unknown == 0 || is_short)
        }
    }

    /// Whether a word of several letters is cut, and whether the other reading is likely too.
    fn judge(&self, word: &'t str) -> (bool, bool) {
        if self.glued.contains(word) {
            return (true, self.spaced && !self.capitals);
        }
        let is_spelled = self.is_spelled(word);
        if self.glued.is_empty() {
            let is_cut = self.capitals && self.all_spelled;
            return (is_cut, is_cut);
        }
        let is_usual = USUAL_WORDS.contains(&word) && !self.glues_letters;
        let is_cut = is_spelled || !self.spaced && !is_usual;
        (is_cut, !is_spelled && (is_cut || self.glues_letters))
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
                    if is_like_repeat(pieces, index) || self.spaced && is_like_option(pieces, index)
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
        let is_cut = match self.judge(word) {
            (false, _) if self.may_be_row(word) => {
                rules.doubts.ask(IS_ROW_OF_NAMES, word.contains(char::is_lowercase), word, place)
            }
            (is_cut, true) => rules.doubts.guess(IS_ROW, is_cut, word, place),
            (is_cut, false) => is_cut,
        };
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
            if (!self.spaced || !self.glued.is_empty()) && self.is_also_a_row(symbol) {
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
