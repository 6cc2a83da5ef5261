//! Which of Lark's parsers and lexers a Lark grammar follows.

use clap::{Args, ValueEnum};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum LarkParser {
    Earley,
    Lalr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum LarkLexerArg {
    Auto,
    Basic,
    #[value(alias = "dynamic_complete")]
    DynamicComplete,
}

#[derive(Clone, Debug, Default, Args)]
pub struct LarkArgs {
    /// Which of Lark's parsers a Lark grammar follows [default: earley]
    #[arg(long, value_name = "PARSER", help_heading = "Grammar")]
    lark: Option<LarkParser>,
    /// Which of Lark's lexers it follows [default: auto]
    #[arg(long, value_name = "LEXER", help_heading = "Grammar")]
    lark_lexer: Option<LarkLexerArg>,
    /// For a Lark grammar: do what its Indenter does with these terminals
    #[arg(long, value_name = "NEWLINE,INDENT,DEDENT", value_parser = three_names, help_heading = "Grammar")]
    indent: Option<[String; 3]>,
}

impl LarkArgs {
    /// Whether any of them is given, so that the grammar must be Lark's.
    pub fn are_given(&self) -> bool {
        self.lark.is_some() || self.lark_lexer.is_some() || self.indent.is_some()
    }

    #[cfg(feature = "lark")]
    pub fn options(&self) -> cyk_forest::notation::LarkOptions {
        use cyk_forest::notation::{LarkLexer, LarkOptions};

        let lexer = match self.lark_lexer {
            None | Some(LarkLexerArg::Auto) => LarkLexer::Auto,
            Some(LarkLexerArg::Basic) => LarkLexer::Basic,
            Some(LarkLexerArg::DynamicComplete) => LarkLexer::DynamicComplete,
        };
        let options = LarkOptions::new().lalr(self.lark == Some(LarkParser::Lalr)).lexer(lexer);
        match &self.indent {
            Some([newline, indent, dedent]) => options.indent(newline, indent, dedent),
            None => options,
        }
    }
}

fn three_names(given: &str) -> Result<[String; 3], &'static str> {
    let names = Vec::from_iter(given.split(',').map(|name| name.trim().to_owned()));
    names.try_into().map_err(|_| "give three names with commas between, as in _NL,_INDENT,_DEDENT")
}
