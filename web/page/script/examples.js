// The examples in the menu. The page opens on the first.

import alarm from "#examples/grammars/Alarm.g4";
import ducks from "#examples/grammars/ducks.txt";
import english from "#examples/grammars/english.cfg";
import weighted from "#examples/grammars/english.pcfg";
import version from "#examples/grammars/notations/version.abnf";
import settings from "#examples/grammars/settings.cfg";
import shopping from "#examples/grammars/shopping.lark";

/** @type {Record<string, Partial<import("./address.js").State>>} */
export const EXAMPLES = {
  "A sentence with two readings": { grammar: english, text: "I saw the fox with a telescope" },
  "The CYK table, step by step": { grammar: ducks, text: "young ducks like water", explorer: "step=0" },
  "Arithmetic without precedence": {
    grammar: "E -> E '+' E | E '*' E | '(' E ')' | /[0-9]+/\n",
    text: "1 + 2 * 3 + 4",
    question: "ambiguity",
  },
  "To Chomsky normal form": { grammar: "S → aSb | SS | ε\n", text: "aabbab", question: "form" },
  "Left recursion and LL(1)": {
    grammar: "E → E + T | T\nT → T * F | F\nF → ( E ) | id\n",
    text: "id + id * id",
    question: "ll1",
  },
  "Are two grammars equal?": {
    grammar: "S → aSb | SS | ε\n",
    other: "S → aSb | abS | ε\n",
    text: "abab",
    question: "compare",
  },
  "Rules with probabilities": { grammar: weighted, text: "I saw the fox on the hill with a telescope" },
  "A text with errors": { grammar: settings, text: 'set ports = [80, 443 8080]\nif debug\n  set name "test"\nend\n' },
  ANTLR: { grammar: alarm, text: "when door then when night then ring 3 otherwise ring 1" },
  Lark: { grammar: shopping, text: "2 kg flour, 12 eggs" },
  ABNF: { grammar: version, text: "v1.20.3" },
};
