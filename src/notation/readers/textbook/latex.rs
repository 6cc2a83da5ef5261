//! LaTeX source as the plain text that it would print.

use crate::notation::syntax::Cursor;

const ARROW_COMMANDS: [&str; 6] =
    ["rightarrow", "to", "longrightarrow", "Rightarrow", "Longrightarrow", "mapsto"];

/// Whether a line has an arrow that is written as a command.
pub(crate) fn has_arrow(line: &str) -> bool {
    let is_arrow = |after: &str| {
        ARROW_COMMANDS.contains(&Cursor::new(after).take_while(|c| c.is_ascii_alphabetic()))
    };
    line.split('\\').skip(1).any(is_arrow)
}

/// What a command prints. One that is not known prints its name, as `\sin` does.
fn printed(command: &str) -> &str {
    match command {
        _ if ARROW_COMMANDS.contains(&command) => "→",
        "mid" | "vert" | "|" | "textbar" => "|",
        "epsilon" | "varepsilon" => "ε",
        "lambda" => "λ",
        "Lambda" => "Λ",
        "dots" | "ldots" | "cdots" => "…",
        "times" => "×",
        "cdot" => "·",
        "ast" => "*",
        "langle" => "<",
        "prime" => "'",
        "," | ";" | ":" | " " | "quad" | "qquad" => " ",
        "\\" | "!" | "(" | ")" | "[" | "]" | "left" | "right" | "big" | "Big" | "item"
        | "nonumber" | "notag" | "newline" => "",
        _ => command,
    }
}

/// The text without its markup. Each line keeps its number.
pub(super) fn plain(text: &str) -> String {
    let (mut cursor, mut plain) = (Cursor::new(text), String::new());
    // By open brace: what its partner prints.
    let mut closers: Vec<&str> = Vec::new();
    while let Some(c) = cursor.bump() {
        match c {
            '%' => _ = cursor.take_line(),
            '$' | '&' => {}
            '~' => plain.push(' '),
            // `B_{1}` is the same name as `B_1`.
            '{' if plain.ends_with('_') && cursor.rest().chars().nth(1) != Some('}') => {
                plain.push('{');
                closers.push("}");
            }
            '{' => closers.push(""),
            '}' => plain.push_str(closers.pop().unwrap_or_default()),
            '\\' if !cursor.at_line_end() => {
                let start = cursor;
                let is_word = !cursor.take_while(|c| c.is_ascii_alphabetic()).is_empty();
                if !is_word {
                    cursor.bump();
                }
                match cursor.since(start) {
                    "begin" | "end" => {
                        _ = cursor.take_while(|c| c != '\n' && c != ' ' && c != '\\')
                    }
                    "rangle" => close_name(&mut plain),
                    // Two rules can share a line of the source.
                    "\\" if has_arrow(cursor.line_ahead()) && !plain.ends_with('\n') => {
                        plain.push_str("; ")
                    }
                    // A font makes its text one symbol.
                    font if is_word && printed(font) == font && cursor.eat("{") => {
                        let is_word =
                            cursor.line_ahead().find('}').is_some_and(|length| length > 1);
                        closers.push(if is_word { " " } else { "" });
                        plain.push_str(closers[closers.len() - 1]);
                    }
                    command => plain.push_str(printed(command)),
                }
            }
            _ => plain.push(c),
        }
    }
    plain
}

/// Ends a name in angle brackets, and drops the spaces that its markup left.
fn close_name(plain: &mut String) {
    if let Some(open) = plain.rfind(['<', '>', '\n']).filter(|&at| plain[at..].starts_with('<')) {
        let words = plain.split_off(open + 1);
        plain.push_str(&Vec::from_iter(words.split_whitespace()).join("-"));
    }
    plain.push('>');
}
