"""One line for each figure, with its target where it has one."""

missed = []


def section(title):
    print(f"\n{title}", flush=True)


def figure(name, value, unit="", at_least=None, at_most=None, detail=""):
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    bounds = [f"{sign} {bound:g}" for sign, bound in (("≥", at_least), ("≤", at_most)) if bound is not None]
    target = f"{'ok' if met else 'MISSED'} ({', '.join(bounds)})" if bounds else ""
    shown = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    print(f"  {name:<58}{shown:>8} {unit:<5} {target:<18} {detail}".rstrip(), flush=True)
    if not met:
        missed.append(name)
