"""Writes a model of `tuned_protocols` in the form that each peer checks fastest.

SPIN, Rumur and Storm have no fairness over simultaneous moves, so they get a monitor `f`. At 0 it
waits for an illegitimate configuration, and at p + 1 for process p to move or be disabled. A fair
computation is illegitimate again and again exactly if `f` wraps round forever.
"""

import re
from collections.abc import Iterable

from tuned_protocols import Model, Update, every, negated, some

Files = dict[str, str]
SINGLE_SIGNS = [("==", "="), ("&&", "&"), ("||", "|")]


def spelled(lines: list[str], as_number: str, remainder: str, signs: Iterable[tuple[str, str]] = ()) -> str:
    text = re.sub(r"INT\[(.*?)\]", as_number, "\n".join(lines) + "\n")
    text = re.sub(r"MOD\[(.*?),(\d+)\]", remainder, text)
    for ours, theirs in signs:
        text = text.replace(ours, theirs)
    return text


def each(update: Update, form: str, between: str = " ") -> str:
    return between.join(form.format(name, value) for name, value in update.items())


def spin(model: Model) -> Files:
    """One Promela process, whose step picks a subset and commits it in one `d_step`."""
    n, names, is_fair = len(model.processes), list(model.sizes), model.daemon == "fair"
    out = [f"#define legit {model.legitimate}", *(f"#define en{p} {model.enabled(p)}" for p in model.processes)]
    out += [f"byte {', '.join(names)};"]
    if model.daemon != "central":
        out += [f"hidden byte {', '.join('n' + name for name in names)};", "int sel; byte f;"]
    out += ["active proctype daemon() {", "atomic {"]
    out += [
        "if " + " ".join(f":: {name} = {value}" for value in range(size)) + " fi;" for name, size in model.sizes.items()
    ]
    out += ["};", "do"]
    if model.daemon == "central":
        out += [
            f":: d_step {{ {guard} -> {each(update, '{} = {}', '; ')} }}"
            for p in model.processes
            for guard, update in model.moves(p)
        ]
    else:
        may_join = [f"if :: en{p} -> sel = sel | {1 << p} :: true fi;" for p in model.processes]
        out += [":: atomic {"]
        if is_fair:
            # The empty subset only stutters, which fairness makes harmless.
            out += [
                *may_join,
                "d_step {",
                f"if :: f == {n + 1} -> f = 0 :: else fi;",
                "if :: f == 0 && !legit -> f = 1 :: else fi;",
            ]
            out += [f"if :: f == {p + 1} && ((sel & {1 << p}) || !en{p}) -> f++ :: else fi;" for p in model.processes]
        else:
            # The lowest mover is chosen first, so that the subset is not empty.
            out += ["if", *(f":: en{p} -> sel = {1 << p}; goto after{p}" for p in model.processes), "fi;"]
            out += [*(f"after{p - 1}: {may_join[p]}" for p in model.processes[1:]), f"after{n - 1}: skip;", "d_step {"]
        out += [" ".join(f"n{name} = {name};" for name in names)]
        for p in model.processes:
            out += [f"if :: (sel & {1 << p}) -> if"]
            out += [
                *(f":: {guard} -> {each(update, 'n{} = {}', '; ')}" for guard, update in model.moves(p)),
                "fi :: else fi;",
            ]
        out += [" ".join(f"{name} = n{name};" for name in names) + " sel = 0", "} }"]
    bad = f"f == {n + 1}" if is_fair else "!legit"
    out += [
        "od }",
        f"never {{ wait: do :: {bad} -> goto accept :: else od;",
        f"accept: do :: {bad} :: else -> goto wait od }}",
    ]
    return {"model.pml": spelled(out, r"(\1 -> 1 : 0)", r"((\1) % \2)")}


def rumur(model: Model) -> Files:
    """Rumur has no liveness of this kind, so it shows that a counter of bad steps stays bounded."""
    n, sizes, is_fair = len(model.processes), model.sizes, model.daemon == "fair"
    out = ["var", *(f"{name}: 0..{size - 1};" for name, size in sizes.items()), f"f: 0..{n + 1}; k: 0..255;"]
    out += [f"function legit(): boolean; begin return {model.legitimate}; end;"]
    out += [f"function en{p}(): boolean; begin return {model.enabled(p)}; end;" for p in model.processes]
    out += ["ruleset " + "; ".join(f"i{name}: 0..{size - 1}" for name, size in sizes.items()) + " do startstate begin"]
    out += [" ".join(f"{name} := i{name};" for name in sizes) + " f := 0; k := 0;", "end; end;"]
    count = "if !legit() then k := k + 1; end;"
    if model.daemon == "central":
        out += [
            f"rule {guard} ARROW begin {count} {each(update, '{} := {};')} end;"
            for p in model.processes
            for guard, update in model.moves(p)
        ]
    else:
        chosen = [f"!b{p} || en{p}()" for p in model.processes] + [some(f"b{p}" for p in model.processes)] * (
            not is_fair
        )
        out += ["ruleset " + "; ".join(f"b{p}: boolean" for p in model.processes) + f" do rule {every(chosen)} ARROW"]
        out += ["var " + " ".join(f"n{name}: 0..{size - 1};" for name, size in sizes.items()), "begin"]
        if is_fair:
            out += ["if f == 0 && !legit() then f := 1; end;"]
            out += [f"if f == {p + 1} && (b{p} || !en{p}()) then f := f + 1; end;" for p in model.processes]
            count = f"if f == {n + 1} then f := 0; k := k + 1; end;"
        out += [count, " ".join(f"n{name} := {name};" for name in sizes)]
        for p in model.processes:
            branches = " elsif ".join(f"{guard} then {each(update, 'n{} := {};')}" for guard, update in model.moves(p))
            out += [f"if b{p} then if {branches} end; end;"]
        out += [" ".join(f"{name} := n{name};" for name in sizes), "end; end;"]
    out += ['invariant "bounded" k < 255;']
    return {"model.m": spelled(out, r"(\1 ? 1 : 0)", r"((\1) % \2)", [*SINGLE_SIGNS, ("ARROW", "==>")])}


def tlc(model: Model) -> Files:
    def as_tuple(names: Iterable[str]) -> str:
        return "<<" + ", ".join(names) + ">>"

    own, sizes = model.variables, model.sizes
    out = ["---- MODULE Model ----", "EXTENDS Naturals", "VARIABLES " + ", ".join(sizes), f"vars DEF {as_tuple(sizes)}"]
    out += [
        f"Legit DEF {model.legitimate}",
        "Init DEF " + every(rf"{name} \in 0..{size - 1}" for name, size in sizes.items()),
    ]
    for p in model.processes:
        # IF keeps TLC from branching on the disjunctions inside a guard.
        cases = (
            f"IF {guard} THEN " + every(f"{name}' = {update.get(name, name)}" for name in own[p]) + " ELSE"
            for guard, update in model.moves(p)
        )
        out += [f"En{p} DEF {model.enabled(p)}", f"Move{p} DEF {' '.join(cases)} FALSE"]
    if model.daemon == "central":
        out += [
            "Next DEF "
            + some(
                f"Move{p} && UNCHANGED {as_tuple(name for name in sizes if name not in own[p])}"
                for p in model.processes
            )
        ]
    else:
        out += ["Next DEF " + every(f"Move{p} || UNCHANGED {as_tuple(own[p])}" for p in model.processes)]
    # Fairness without ENABLED, which lists subsets. It rules out deadlocks, so an invariant covers those.
    served = [some([f"!En{p}", *(f"{name}' != {name}" for name in own[p])]) for p in model.processes]
    out += [
        "Spec DEF Init && [][Next]_vars && "
        + every(f"[]<><<{step}>>_vars" for step in (served if model.daemon == "fair" else ["TRUE"]))
    ]
    out += ["Terminal DEF " + some([*(f"En{p}" for p in model.processes), "Legit"]), "Stabilizes DEF <>[]Legit"]
    signs = [("==", "="), ("!=", "#"), ("!", "~"), ("&&", "/\\"), ("||", "\\/"), ("DEF", "==")]
    return {
        "Model.tla": spelled(out, r"(IF \1 THEN 1 ELSE 0)", r"((\1) % \2)", signs) + "====\n",
        "Model.cfg": "SPECIFICATION Spec\nINVARIANT Terminal\nPROPERTY Stabilizes\n",
    }


def nusmv(model: Model) -> Files:
    """The daemon's choice is an input variable, next to its process in the order of variables."""
    is_central = model.daemon == "central"
    out = ["MODULE main"] + [f"IVAR who: 0..{model.processes[-1]};", "--? who"] * is_central
    for p in model.processes:
        out += [f"DEFINE b{p} := who = {p};"] if is_central else [f"IVAR b{p}: boolean;", f"--? b{p}"]
        out += [f"DEFINE en{p} := {model.enabled(p)};"]
        for name, size in model.variables[p].items():
            cases = " ".join(f"b{p} && {guard}: {update[name]};" for guard, update in model.moves(p) if name in update)
            out += [
                f"VAR {name}: 0..{size - 1};",
                f"--? {name}",
                f"ASSIGN next({name}) := case {cases} TRUE: {name}; esac;",
            ]
    out += [f"DEFINE legit := {model.legitimate};"]
    if model.daemon == "fair":
        out += [*(f"JUSTICE b{p}" for p in model.processes), "LTLSPEC F G legit"]
    else:
        # Dijkstra's ring has no deadlock, so this relation is total.
        out += ["TRANS " + some(f"b{p} && en{p}" for p in model.processes), "CTLSPEC (AF legit) & (legit -> AX legit)"]
    return {"model.smv": spelled(out, r"toint(\1)", r"((\1) mod \2)", SINGLE_SIGNS)}


def storm(model: Model) -> Files:
    """Simultaneous moves are modules that synchronize on one action."""

    def moves(p: int, action: str, when: str = "true") -> list[str]:
        return [f"[{action}] {when} && {guard} -> {assigns(update)};" for guard, update in model.moves(p)]

    def assigns(update: Update) -> str:
        return each(update, "({}'={})", " & ")

    n, legit = len(model.processes), model.legitimate
    out = ["dtmc" if model.daemon == "synchronous" else "mdp"]
    if model.daemon == "fair":
        # Each wrap falls into a sink with probability 1/2, so endless wraps reach it surely.
        out += [
            "module monitor",
            f"f: [0..{n + 1}];",
            f"[go] f = 0 & !{legit} -> (f'=1);",
            f"[go] f > 0 & f < {n} -> (f'=f+1);",
        ]
        out += [
            f"[go] f = {n} -> 1/2: (f'=0) + 1/2: (f'={n + 1});",
            f"[wait] (f = 0 & {legit}) | (f > 0 & f <= {n}) -> true;",
        ]
        out += [f"[] f = {n + 1} -> true;", "endmodule", f'label "sink" = f = {n + 1};']
    for p in model.processes:
        out += [f"module p{p}", *(f"{name}: [0..{size - 1}];" for name, size in model.variables[p].items())]
        if model.daemon == "synchronous":
            out += [
                f"[step] {guard} -> " + " + ".join(f"1/{len(draws)}: {assigns(draw)}" for draw in draws) + ";"
                for guard, draws in model.rules[p]
            ]
        elif model.daemon == "central":
            out += moves(p, "")
        elif model.daemon == "fair":
            out += [*moves(p, "go"), f"[go] f != {p + 1} || {negated(model.enabled(p))} -> true;"]
            out += [*moves(p, "wait", f"f != {p + 1}"), f"[wait] f != {p + 1} || {model.enabled(p)} -> true;"]
        else:
            for lowest_mover in range(p + 1):
                out += moves(p, f"low{lowest_mover}") + [f"[low{lowest_mover}] true -> true;"] * (lowest_mover < p)
        out += ["endmodule"]
    out += ["init true endinit", f'label "legit" = {legit};']
    if model.daemon == "synchronous":
        out += ['rewards "steps" true: 1; endrewards', '//? "expected_steps": R=? [F "legit"]']
    elif model.daemon == "fair":
        out += ['//? "convergence": "sink" | P<1 [F "sink"]']
    else:
        out += ['//? "convergence": P>=1 [F "legit"] & (!"legit" | P<=0 [F !"legit"])']
    return {"model.prism": spelled(out, r"(\1 ? 1 : 0)", r"mod(\1, \2)", SINGLE_SIGNS)}
