"""Threads, signals, other processes and the stack."""

import multiprocessing
import os
import signal
import threading

import nltk
import pytest
from distributed import Client

from cyk_forest import Limits, Parser, Rejection
from cyk_forest.lark import Lark
from cyk_forest.nltk import ChartParser

# Each would take days. A signal ends them, so none is timed.
ENDLESS = {
    "parse": lambda: Parser("S -> S S S | S S | 'a'").accepts("a" * 1_000_000),
    "push": lambda: Parser("S -> S S S | S S | 'a'").begin().push("a" * 1_000_000),
    "iterate": lambda: all(Parser("S -> S S | 'a'").parse("a" * 50)),
    "rank": lambda: all(Parser("S -> S S | 'a'").parse("a" * 50).ranked()),
    "generate": lambda: all(Parser("S -> S S | 'a' | 'b'").generate(60)),
    "lark": lambda: Lark('start: start start | "a"').parse("a" * 1_000_000),
}


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_a_long_call_which_lets_other_threads_run(name, catalan):
    # This thread can send the signal only if the call has released the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            ENDLESS[name]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert catalan.parse("a a a").count() == 2


def test_a_time_limit_stops_each_call_by_itself():
    parser = Parser("S -> S S S | S S | 'a'", limits=Limits(seconds=0.5))
    with pytest.raises(TimeoutError, match=r"0\.5 seconds"):
        parser.accepts("a" * 1_000_000)
    assert parser.parse("a a a").count() == 3


def count_trees(parser, text):
    return parser.parse(text).count()


def test_threads_share_a_parser(catalan):
    counts = {}
    work = [lambda n=n: counts.update({n: count_trees(catalan, "a" * n)}) for n in range(60, 70)]
    threads = [threading.Thread(target=it) for it in work]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert counts == {n: count_trees(catalan, "a" * n) for n in range(60, 70)}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_of_processes_gets_a_parser_and_sends_back_a_rejection(method, catalan):
    # A count of this size would start threads in Rust, and a forked child would wait for them.
    expected = count_trees(catalan, "a" * 500)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.apply_async(count_trees, (catalan, "a" * 500)).get(120) == expected
        with pytest.raises(Rejection, match="found unknown 'b'"):
            pool.apply_async(count_trees, (catalan, "a b")).get(120)


def test_dask_spreads_a_corpus_over_its_workers(catalan):
    corpus = [" ".join("a" * n) for n in range(1, 8)]
    chart = ChartParser(nltk.CFG.fromstring("S -> S S | 'a'"))
    lark = Lark('start: A+\nA: "a"\n%ignore " "')

    def work(text):
        counts = catalan.parse(text).count(), len(chart.parse_all(text.split()))
        return os.getpid(), counts, lark.parse(text)

    with Client(n_workers=2, threads_per_worker=2, dashboard_address=None) as client:
        processes, counts, trees = zip(*client.gather(client.map(work, corpus)), strict=True)
    assert os.getpid() not in processes
    assert counts == tuple((n, n) for n in (1, 1, 2, 5, 14, 42, 132))
    assert list(trees) == [lark.parse(text) for text in corpus]


def test_no_depth_overflows_a_small_stack(run_script):
    printed = run_script("""
        import threading, nltk
        from cyk_forest import Error, Grammar, Parser
        from cyk_forest.lark import Lark
        from cyk_forest.nltk import ChartParser, InsideChartParser

        def work():
            text = "(" * 100_000 + ")" * 100_000
            forest = Parser("%collapse S\\nS -> '(' S ')' |").parse(text)
            tree = forest.filter(lambda it: True).best()
            assert tree == forest[0] and hash(tree.children[1]) and len(str(tree)) > len(text)
            assert tree.shaped().to_dict() and forest.shares() and not forest.explain()
            print(tree.fold(lambda _, below: 1 + max(below, default=0)))

            grammar = 'start: "(" _s ")" | x | y\\n_s: start\\nx:\\ny:'
            for ambiguity in ("resolve", "explicit"):
                lark = Lark(grammar, ambiguity=ambiguity, propagate_positions=True)
                print(lark.parse(text).meta.end_pos)
            print(len(Lark("start: _s\\n_s: /./ _s |").parse(text).children))

            weighted = nltk.PCFG.fromstring("S -> '(' S ')' [0.5] | [0.5]")
            print(len(ChartParser(weighted).parse_one(text)))
            print(InsideChartParser(weighted).parse_one(text).logprob())

            for source, notation in [("S -> %s'a'%s", "cfg"), ('s: %s"a"%s', "lark")]:
                try:
                    Grammar(source % ("(" * 100_000, ")" * 100_000), notation=notation)
                except Error as error:
                    print(type(error).__name__)

        threading.stack_size(1 << 21)
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
    """)
    assert printed.split() == [
        *("100001", "200000", "200000", "200000", "3", "-100001.0"),
        *("LimitError", "GrammarError"),
    ]


def test_the_interpreter_can_end_while_a_daemon_thread_parses(run_script):
    printed = run_script("""
        import threading, time
        from cyk_forest import Parser

        parser = Parser("S -> S S S | S S | 'a'")
        threading.Thread(target=parser.accepts, args=["a" * 1_000_000], daemon=True).start()
        time.sleep(0.3)
        print("done")
    """)
    assert printed == "done"


def test_the_package_imports_no_other_library(run_script):
    printed = run_script("""
        import sys
        before = set(sys.modules)
        import cyk_forest
        cyk_forest.Parser("S -> 'a'").parse("a").tree()._repr_svg_()
        new = {name.partition(".")[0] for name in set(sys.modules) - before}
        print(*sorted(new - sys.stdlib_module_names))
        import cyk_forest.lark
        print("nltk" in sys.modules)
    """)
    assert printed.split() == ["cyk_forest", "False"]
