//! Whether a word is one symbol or several, judged by how the whole grammar is written.

use rustc_hash::FxHashSet;

use super::pieces::{DefinedNames, Piece, PieceKind, letter};
use crate::grammar::Place;
use crate::notation::tools::ebnf::Rules;
use crate::notation::tools::scan::{is_epsilon, only_char};

/// The letters of exercises, where no symbols are spaced.
const USUAL_LETTERS: &str = "abcdxyz012";
/// Tokens that are words even in a grammar such as `E -> EE | id`.
const USUAL_WORDS: [&str; 8] = ["id", "num", "int", "var", "const", "digit", "true", "false"];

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
    /// What has been warned of.
    doubted: FxHashSet<&'t str>,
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
            doubted: FxHashSet::default(),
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

    /// Adds the symbols of one alternative.
    pub(super) fn add(&mut self, pieces: &[Piece<'t>], rules: &mut Rules<'_>) {
        // In `NP -> Det N`, a `Det` without rules is more likely forgotten than a word.
        let is_like_name =
            |piece: &Piece<'_>| is_capital(piece.text) && piece.shape != PieceKind::Sign;
        let is_row_of_names =
            !self.capitals_are_names && pieces.len() > 1 && pieces.iter().all(is_like_name);
        for (index, &Piece { shape, text, place, .. }) in pieces.iter().enumerate() {
            match shape {
                PieceKind::Name => self.add_symbol(text, place, rules),
                PieceKind::Word => {
                    if is_row_of_names && !self.glued.contains(text) {
                        self.doubt(text, "a terminal, since it has no rules", place, rules);
                    }
                    self.add_word(text, place, rules);
                }
                PieceKind::Sign => {
                    if is_like_repeat(pieces, index) {
                        self.doubt(text, "a terminal, not as a repeat", place, rules);
                    }
                    rules.literal(text, place);
                }
            }
        }
    }

    fn add_word(&mut self, word: &'t str, place: Place, rules: &mut Rules<'_>) {
        let symbols: Vec<&str> = self.names.cut(word).collect();
        if symbols.len() == 1 {
            return self.add_symbol(word, place, rules);
        }
        let (is_cut, is_doubtful) = self.judge(word);
        if is_doubtful {
            let taken =
                if is_cut { format!("`{}`", symbols.join(" ")) } else { "one terminal".into() };
            self.doubt(word, &taken, place, rules);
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
    fn add_symbol(&mut self, symbol: &'t str, place: Place, rules: &mut Rules<'_>) {
        if self.names.has(symbol) {
            if (!self.spaced || !self.glued.is_empty()) && self.is_also_a_row(symbol) {
                self.doubt(symbol, "one name, since it has rules", place, rules);
            }
            rules.name(symbol, place);
        } else if is_capital(symbol) && self.capitals_are_names {
            self.doubt(symbol, "a name, though it has no rules", place, rules);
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

    fn doubt(&mut self, text: &'t str, taken: &str, place: Place, rules: &mut Rules<'_>) {
        if self.doubted.insert(text) {
            let message = format!("`{text}` is taken as {taken}; quote the terminals to settle it");
            rules.warn_of_guess(&message, place);
        }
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
