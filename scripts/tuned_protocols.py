"""The benchmark's protocols, written out by hand for one instance, as a modeler would for a peer.

Guards are in C syntax. `INT[c]` is a condition as a number, and `MOD[a,k]` a remainder. Ports
ascend and process p has color p + 1, as under `--instances given`.
"""

from collections.abc import Iterable
from dataclasses import dataclass

Graph = list[list[int]]
Update = dict[str, str | int]
# A guard, and its equally likely outcomes.
Rule = tuple[str, list[Update]]


def every(terms: Iterable[str]) -> str:
    return "(" + " && ".join(f"({term})" for term in terms) + ")"


def some(terms: Iterable[str]) -> str:
    return "(" + " || ".join(f"({term})" for term in terms) + ")"


def negated(term: str) -> str:
    return f"(!({term}))"


def exactly_one(terms: Iterable[str]) -> str:
    return "(" + " + ".join(f"INT[{term}]" for term in terms) + " == 1)"


@dataclass(frozen=True)
class Model:
    # For each process, the number of values of each of its variables.
    variables: list[dict[str, int]]
    # For each process, rules whose guards exclude each other.
    rules: list[list[Rule]]
    legitimate: str
    # central or distributed, both unfair; fair, which is distributed; or synchronous.
    daemon: str

    @property
    def processes(self) -> range:
        return range(len(self.variables))

    @property
    def sizes(self) -> dict[str, int]:
        return {name: size for own in self.variables for name, size in own.items()}

    def enabled(self, process: int) -> str:
        return some(guard for guard, _ in self.rules[process])

    def moves(self, process: int) -> list[tuple[str, Update]]:
        """The rules of a protocol that does not draw."""
        return [(guard, update) for guard, (update,) in self.rules[process]]


def graph(name: str) -> Graph:
    family, size = name.split(":")
    nodes = range(int(size))
    steps = {"ring": (1, len(nodes) - 1), "complete": nodes[1:]}[family]
    return [[q for q in nodes if (p - q) % len(nodes) in steps] for p in nodes]


def first_wins(context: str, rules: list[tuple[str | None, Update]]) -> list[Rule]:
    """Each guard excludes those before it. `None` is a guard that never holds."""
    live = [(guard, update) for guard, update in rules if guard]
    return [
        (every([context, guard, *(negated(earlier) for earlier, _ in live[:place])]), [update])
        for place, (guard, update) in enumerate(live)
    ]


def dijkstra(ring: Graph, daemon: str) -> Model:
    n = len(ring)
    rules: list[list[Rule]] = [[(f"x0 == x{n - 1}", [{"x0": f"MOD[x0 + 1,{n}]"}])]]
    rules += [[(f"x{p} != x{p - 1}", [{f"x{p}": f"x{p - 1}"}])] for p in range(1, n)]
    return Model([{f"x{p}": n} for p in range(n)], rules, exactly_one(own[0][0] for own in rules), daemon)


def mis(network: Graph) -> Model:
    def at_port(p: int, port: int, q: int) -> list[Rule]:
        state, advance = f"s{p}", (port + 1) % len(network[p])
        return first_wins(
            f"c{p} == {port}",
            [
                (every([f"s{q} == 1", f"{state} == 1"]) if q < p else None, {state: 0}),
                (f"{state} == 0" if p < q else every([f"s{q} == 0", f"{state} == 0"]), {state: 1, f"c{p}": advance}),
                (f"{state} == 1", {f"c{p}": advance}),
            ],
        )

    def is_right(p: int, near: list[int]) -> str:
        dominates = every([f"s{p} == 1", *(f"s{q} == 0" for q in near)])
        return some([dominates, every([f"s{p} == 0", some(f"s{q} == 1" for q in near)])])

    return Model(
        [{f"s{p}": 2, f"c{p}": len(near)} for p, near in enumerate(network)],
        [[rule for port, q in enumerate(near) for rule in at_port(p, port, q)] for p, near in enumerate(network)],
        every(is_right(p, near) for p, near in enumerate(network)),
        "fair",
    )


def matching(network: Graph) -> Model:
    def points(p: int, q: int) -> str:
        return f"r{p} == {network[p].index(q) + 1}"

    def looks(p: int, q: int) -> str:
        return f"c{p} == {network[p].index(q)}"

    def at_port(p: int, port: int, q: int) -> list[Rule]:
        flag, pointer = f"m{p}", f"r{p}"
        free, mine, back = f"{pointer} == 0", points(p, q), points(q, p)
        married, is_lower = every([mine, back]), p < q
        return first_wins(
            looks(p, q),
            [
                (every([negated(free), negated(mine)]), {pointer: port + 1}),
                (every([f"{flag} == 0", married]), {flag: 1}),
                (every([f"{flag} == 1", negated(married)]), {flag: 0}),
                (every([free, back]), {pointer: port + 1}),
                (every([mine, negated(back)] + [f"m{q} == 1"] * is_lower), {pointer: 0}),
                (every([free, f"r{q} == 0", f"m{q} == 0"]) if is_lower else None, {pointer: port + 1}),
                (
                    every([free] + [some([f"r{q} != 0", f"m{q} == 1"])] * is_lower),
                    {f"c{p}": (port + 1) % len(network[p])},
                ),
            ],
        )

    def matched(p: int) -> str:
        return some(every([points(p, q), points(q, p), some([looks(p, q), looks(q, p)])]) for q in network[p])

    return Model(
        [{f"m{p}": 2, f"r{p}": len(near) + 1, f"c{p}": len(near)} for p, near in enumerate(network)],
        [[rule for port, q in enumerate(near) for rule in at_port(p, port, q)] for p, near in enumerate(network)],
        every(some([matched(p), matched(q)]) for p, near in enumerate(network) for q in near if p < q),
        "fair",
    )


def herman(ring: Graph) -> Model:
    n = len(ring)
    tokens = [f"x{p} == x{(p - 1) % n}" for p in range(n)]
    rules: list[list[Rule]] = [
        [(token, [{f"x{p}": 0}, {f"x{p}": 1}]), (negated(token), [{f"x{p}": f"x{(p - 1) % n}"}])]
        for p, token in enumerate(tokens)
    ]
    return Model([{f"x{p}": 2} for p in range(n)], rules, exactly_one(tokens), "synchronous")


def model(spec: str, graph_name: str, daemon: str | None) -> Model:
    network = graph(graph_name)
    if spec == "dijkstra_k_state":
        return dijkstra(network, daemon or "distributed")
    return {"mis": mis, "matching": matching, "herman": herman}[spec](network)
