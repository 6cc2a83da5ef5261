//! The page as a file. `tests/browser` tests what it does.

use cyk_forest::grammar::Expr;
use cyk_forest::render::Page;
use cyk_forest::{Grammar, Parser};

use crate::run::{cyk, json};
use crate::{PAIRS, SUMS};

#[test]
fn a_page_is_written_for_an_accepted_and_a_rejected_sentence() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let write = |text, more: &[&str]| {
        let done = cyk(&[&["explore", SUMS, text, "-o", path.to_str().unwrap()], more].concat());
        (done, std::fs::read_to_string(&path).unwrap())
    };
    let (done, accepted) = write("n + n", &[]);
    done.prints(0, "");
    assert_eq!(accepted, cyk(&["explore", SUMS, "n + n"]).out);
    assert_eq!(json(&["explore", SUMS, "n + n"])["html"], accepted);

    let (done, kept) = write("n + n", &["--forbid", "E@0..1"]);
    assert_eq!((done.says("every tree has").status, kept), (1, accepted));
    let (done, rejected) = write("n n", &[]);
    done.prints(1, "").says("expected '+'");
    assert!(rejected.contains("expected '+'") && rejected.contains(r#""line":1,"column":3"#));
}

#[test]
fn a_forest_that_is_too_large_is_refused_with_advice_that_works() {
    let text = "a".repeat(200);
    cyk(&["explore", PAIRS, &text]).fails("--max-page").says("--best");
    assert_eq!(
        cyk(&["explore", PAIRS, &text[..30], "--max-page", "1000", "--best", "9"]).status,
        0
    );
    cyk(&["explore", PAIRS, &text[..30], "--max-page", "1000"]).fails("--max-page");
    cyk(&["explore", PAIRS, "--lines", "-"]).fails("one sentence");
}

#[test]
fn no_name_or_token_can_leave_the_data() {
    let hostile = "</script><!--<img onerror=x>\u{202E}";
    let mut builder = Grammar::builder();
    builder.rule(hostile, [Expr::terminal(hostile)]);
    let forest = Parser::new(&builder.build().unwrap()).unwrap().parse(hostile).unwrap();
    let page = Page::of_forest(&forest).html().unwrap();
    assert_eq!(page.matches("</script").count(), 2);
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains('\u{202E}'));
    assert!(page.contains(r#""name":"\u003c/script>\u003c!--\u003cimg onerror=x>\u202e""#));
}
