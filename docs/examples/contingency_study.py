"""Which lines hurt most when they trip over the evening peak, and how much do emergency ratings help?

Writes contingencies.png.
"""

import matplotlib.pyplot as plt

import redline

study = redline.Study(redline.EXAMPLE / "case.m", series=redline.EXAMPLE / "day.csv")
runs = redline.sweep(
    study, {"outage": ["none", "each-line@17:00/20:00"], "model": ["strict", "cmp-dc"]}
).table

runs["line"] = runs["outage"].str.split("@").str[0]
shed = runs.pivot(index="line", columns="model", values="shed_mwh")[["strict", "cmp-dc"]]
worst = shed.drop("none").nlargest(8, "strict")
print("Energy shed in MWh, with no outage and with the worst ones:")
print(shed.loc[["none", *worst.index]].round(1))

# Look closer at the worst trip: which lines take up its flow, and how far beyond normal do they go?
tripped = worst.index[0]
day = redline.run(study, outage=f"{tripped}@17:00/20:00")
loading = 100 * day.flows.abs() / study.lines["normal"]
loading = loading[loading.between_time("17:00", "19:45").mean().nlargest(3).index]

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
worst.plot.bar(ax=left, title="Energy shed when a line trips", xlabel="Line", ylabel="MWh", rot=0)
loading.plot(
    ax=right,
    title=f"cmp-dc with {tripped} out from 17:00 to 20:00",
    ylabel="% of normal",
    drawstyle="steps-post",
)
right.axhline(100, color="grey", linestyle=":")
figure.savefig("contingencies.png", dpi=110)
