//! The notations in which grammars are published.

use cyk_forest::grammar::GrammarErrorKind::{Syntax, Unsupported};
use cyk_forest::grammar::WarningKind::{Prose, Reading};
use cyk_forest::{Notation, Split};

use super::*;

#[test]
fn abnf() {
    let cases = [
        (
            "a = 2%x61 *\"-\" 1*2[%d98] *3(%b1100011 / %x64.65)",
            "a -> 'a'{2} '-'* ('b'?){1,2} ('c' | 'de'){0,3}",
        ),
        (
            "   a = B ; note\n       / %s\"x\"\n\n   b = %x30-39\n   A =/ 0<never>",
            "a -> b | 'x'; b -> /[0-9]/; a -> /[^\\s\\S]/{0}",
        ),
        ("a = crlf", "a -> crlf; crlf -> CR LF; CR -> /\\r/; LF -> /\\n/"),
        ("a = Char\nchar = %x61", "a -> char; char -> 'a'"),
        ("a = %xD7FF-DFFF", "a -> '\u{D7FF}'"),
    ];
    assert_reads(&cases, &[]);
    assert_reads(&[("a = <any text>", "a -> /[^\\s\\S]/")], &[Prose]);
    assert_language(&read("a = \"Hi\" SP %i\"a\" %s\"B\""), &["hI AB"], &["hi ab", "hiaB"]);
    assert_language(&read("a = HEXDIG digit\ndigit = \"x\""), &["7x", "fX"], &["xx", "77"]);
    assert_language(&read("a = BIT\nBIT =/ \"2\""), &["0", "2"], &["3"]);
    assert_eq!(read("a = b\nb = SP").with_start("B").unwrap().start().name(), "b");
    let reader = Reader::new().extension("ABNF");
    let broken = [
        ("a = %x5A-41", "1:5: this range runs backwards"),
        ("a = %d1F", "1:8: expected a digit of base 10"),
        ("a = 1*", "1:5: there is nothing after this repeat"),
        ("a = (b]", "1:5: this `(` is never closed"),
        ("a = b c = d", "1:7: a rule begins inside another"),
    ];
    assert_refuses(&reader, Syntax, &broken);
}

#[test]
fn gbnf() {
    let cases = [
        (
            "x ::= | \"\\x41\\u00e9\\\"\" # note\nroot ::= (\n x\n){1, 2}",
            "x -> | 'Aé\"'; root -> x{1,2}",
        ),
        ("root ::= [-a\\]-] [^\\x00-\\U0010FFFE]", "root -> /[\\-\\]a]/ '\u{10FFFF}'"),
    ];
    assert_reads(&cases, &[]);
    assert_language(&read("a ::= \"a\"\nroot ::= a . \"\\n\""), &["a \n", "a語\n"], &["a", "a\n"]);
    let reader = Reader::new().notation(Notation::Gbnf);
    assert_eq!(warnings(&reader.read("a ::= \"a\"").unwrap()), [Reading]);
    let broken = [
        ("root ::= \"\\q\"", "1:11: this is not an escape"),
        ("root ::= \"a\nb ::= \"c\"", "1:10: this quote is never closed"),
        ("root ::= [a", "1:10: this `[` is never closed"),
    ];
    assert_refuses(&reader, Syntax, &broken);
    assert_refuses(&reader, Unsupported, &[("root ::= <[7]>", "1:10: this names a token")]);
}

#[test]
fn w3c() {
    let cases = [
        (
            "[1] A ::= B+ [WFC: Note]\n  | #x41 /* c */\n[2a] B ::= [#x30-#x32#] '\\'",
            "A -> B+ | 'A'; B -> /[\\#0-2]/ '\\'",
        ),
        ("A ::= 'a' [12]\nB ::= [+-] # note", "A -> 'a' /[12]/; B -> /[\\+\\-]/"),
        ("[1]\nA\n::= a-b\n[2]\na-b ::= 'x'", "A -> a-b; a-b -> 'x'"),
        ("@pass ' '\nA ::= B\n@terminals\nB ::= 'b'", "A -> B; B -> 'b'"),
    ];
    assert_reads(&cases, &[]);
    let both = ("A ::= [a-z] [ab] ab\nab ::= 'x'", "A -> /[a-z]/ /[ab]/ ab; ab -> 'x'");
    assert_reads(&[both], &[Reading]);
}

#[test]
fn w3c_terminals_are_tokens_for_a_lexer() {
    let text = "Call ::= 'do' NAME NESTED?\n@terminals\nNAME ::= LETTER+ - 'no'\nLETTER ::= [a-z]\n\
                NESTED ::= '(' NESTED? ')'\nUNUSED ::= '()'\n@pass '%' [^#xA]*";
    assert_language(&read(text), &["doit()"], &["do it", "doit%"]);
    let grammar = Reader::new().split(Split::Auto).read(text).unwrap();
    assert_language(&grammar, &["do it % now\n( () )", "do not"], &["do i t", "doit", "do no"]);
    assert_eq!(grammar.nonterminal("NAME").unwrap().rules().len(), 1);
}

#[test]
fn iso() {
    let cases = [
        (
            "a list = item, {',', item} (* a (* b *) *);\nitem = 2 * 'x' | [alist] 'y' | ;",
            "a list -> item (',' item)*; item -> 'x'{2} | a list? 'y' |",
        ),
        (
            "a = (/ 'x' /), (: 'y' :) / b-c ! {'z'}-.\nb-c = 'abc'.",
            "a -> 'x'? 'y'* | b-c | 'z'+; b-c -> 'abc'",
        ),
        ("A = B B { B } .\nB = \"b\" .", "A -> B B B*; B -> 'b'"),
        ("a ::= b { '+' b }\nb ::= [ a ] 'x'", "a -> b ('+' b)*; b -> a? 'x'"),
        ("a = long\n name, 'x'?\nlong name = 'y'+", "a -> long name 'x'?; long name -> 'y'+"),
        ("a = b b, 'x' | ε;\nb = 'b';", "a -> b b 'x' |; b -> 'b'"),
        ("a = b-c;\nb = 'x' | 'y';\nc = 'y';", "a -> 'x'; b -> 'x' | 'y'; c -> 'y'"),
    ];
    assert_reads(&cases, &[]);
    assert_reads(&[("a = 'x' | ? any; text ? ;", "a -> 'x' | /[^\\s\\S]/")], &[Prose]);
    let broken = [
        ("a = 'x' (* b;", "1:9: this `(*` is never closed"),
        ("a = 3 'x';", "1:7: expected `*`"),
        ("a = 'x'; 'y';", "1:10: expected a rule"),
    ];
    assert_refuses(&Reader::new().notation(Notation::Iso), Syntax, &broken);
}

#[test]
fn bnf() {
    let cases = [
        (
            "<a b> ::= \"\\\" <c>; note\n<c> ::= {<a  b>} ['x'] (<c> | \"\")+",
            "a b -> '\\' c; c -> a b* 'x'? (c | )+",
        ),
        (
            "<a> ::= \"\n\" | 'a' | ... | 'c' | [0-9]... | word",
            "a -> /\\n/ | /[a-c]/ | /[0-9]/+ | 'word'",
        ),
        (
            "<e> ::= <e>*<e> | (<e>); | <e> || <e>\n | <e> := x? | ε",
            "e -> e '*' e | '(' e ')' ';' | e '||' e | e ':=' 'x' '?' |",
        ),
        (
            "<e> -> <e> < b > c | \" <e> \" | <= | 1 | ... | 3",
            "e -> e '<' 'b' '>' 'c' | '\"' e '\"' | '<=' | '1' | '2' | '3'",
        ),
    ];
    assert_reads(&cases, &[]);
    let doubtful = [("<a> ::= x {<a>}", "a -> 'x' '{' a '}'"), ("<a> ::=\n | 'x'", "a -> | 'x'")];
    assert_reads(&doubtful, &[Reading]);
}

#[test]
fn yacc() {
    let text = r#"
        %{ char *s = "%}"; /* %% */ %}
        %define api.value.type {struct { int i; }}
        %name-prefix="x"
        %token <std::vector<int>> NUM 300 "number" PLUS _("+") A
        %left "+" '-'
        %precedence NEG
        %start e
        %%
        line: %empty | line[l] e '\n' { puts("}"); c = '}'; } | error ' '
        e[out] : e "+" { /* } */ } e %dprec 1 | '-' e %prec NEG ;
          | "number" | A 'A' '\x41' LATE
        %token LATE;
        %%
        it's not { read
    "#;
    let rules = r#"line -> | line e '\n' | /[^\s\S]/ '\x20'; e -> e 'PLUS' e | '-' e | 'NUM' | 'A' "'A'" "'A'" 'LATE'"#;
    assert_reads(&[(text, rules), ("a : a 'x' | ;", "a -> a 'x' |")], &[]);
    let parser = Parser::new(&read(text)).unwrap();
    assert_eq!(parser.parse("- NUM PLUS NUM PLUS NUM").unwrap().count().unwrap(), 1u32);
    assert_language(&read(text).with_start("line").unwrap(), &[r"NUM \n"], &["NUM", "error"]);
    let broken = [
        ("%%\na: b { {} ;", "2:6: this `{` is never closed"),
        ("%%\na: 'x' ; b 'y'", "2:10: expected a rule"),
        ("%%\na: 'x' + b", "2:8: expected a symbol"),
    ];
    assert_refuses(&Reader::new(), Syntax, &broken);
}

#[test]
fn an_error_names_the_notation_that_was_assumed() {
    let cases = [
        ("S -> 'a' )", "cfg"),
        ("S -> a\n?", "textbook"),
        ("<a> ::= 'a' )", "bnf"),
        ("a ::= [a-z] )", "w3c"),
        ("root ::= \"a\" )", "gbnf"),
        ("a = 'a', ) ;", "iso"),
        ("a = %x41 )", "abnf"),
        ("%%\na : )", "yacc"),
    ];
    for (&notation, (text, name)) in Notation::ALL.iter().zip(cases) {
        let names_it = |reader: Reader| {
            let error = reader.read(text).unwrap_err();
            error.hints().any(|hint| hint.contains(&format!("`{name}`")))
        };
        assert_eq!(notation.to_string(), name);
        assert!(names_it(Reader::new()) && !names_it(Reader::new().notation(notation)), "{name}");
    }
}
