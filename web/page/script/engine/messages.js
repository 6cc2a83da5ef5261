// What the page and the engine in `web/src` say to each other.

/**
 * @typedef {{grammar: string, imported: string, notation: string, split: string, start: string}} Source
 * @typedef {{question: string, source: Source} & Record<string, unknown>} Request
 * @typedef {{message: string, hints: string[], mark?: {from: number, to: number} | null, imported?: string | null}} Problem
 * @typedef {import("#explorer/model/data.js").Rule} Rule
 */

/**
 * @template Answer
 * @typedef {{answer: Answer, fault?: undefined} | {answer?: undefined, fault: Problem}} Reply
 */

/**
 * @typedef {object} Summary The answer to `read`.
 * @property {string} notation
 * @property {string | null} imported The name of the file that the grammar imports. A fault has it too.
 * @property {number} rules
 * @property {string} start
 * @property {string[]} nonterminals
 * @property {Problem[]} warnings
 * @property {number} moreWarnings
 *
 * @typedef {object} Verdict The answer to `parse`.
 * @property {Problem} [error]
 * @property {string | null} [count] Null if it has too many digits.
 * @property {string} [page] The explorer's data.
 * @property {string} [noPage] Why there is none.
 *
 * @typedef {{text: string, edits: Problem[], editCount: number}} Repair The answer to `repair`.
 *
 * @typedef {object} Finding
 * @property {string} text
 * @property {boolean} isShortest
 * @property {string | null} headline
 * @property {Rule[]} rules
 * @property {string | null} drawing
 * @property {string | null} advice
 * @property {string[]} declarations
 *
 * @typedef {object} Search The answer to `ambiguity`.
 * @property {Finding} [finding]
 * @property {string | null} proof
 * @property {boolean} hasNoSentence
 * @property {number | null} checkedLength
 * @property {string | null} stop Why it ended early.
 * @property {string | null} assumption
 * @property {number} unreached How many nonterminals the start symbol does not lead to.
 *
 * @typedef {{texts: string[], hasMore: boolean}} Sentences The answer to `sentences`.
 *
 * @typedef {{title: string, uses: string | null, grammar: string}} Step
 * @typedef {{steps: Step[], warnings: string[]}} Conversion The answer to `form`.
 *
 * @typedef {{name: string, first: string[], follow: string[]}} Sets
 * @typedef {{message: string, help: string, remedy: string | null}} Clash
 * @typedef {{sets: Sets[], nonterminalCount: number, clashes: Clash[], clashCount: number}} LL1 The answer to `ll1`.
 *
 * @typedef {{text: string, differsAsText: boolean, rejection: string, rules: Rule[]}} Witness
 *
 * @typedef {object} Comparison The answer to `compare`.
 * @property {boolean} isProved
 * @property {number | null} checkedLength
 * @property {boolean} isFirstWithinSecond
 * @property {boolean} isSecondWithinFirst
 * @property {Witness | null} onlyFirst
 * @property {Witness | null} onlySecond
 * @property {string[]} remarks
 */

export {};
