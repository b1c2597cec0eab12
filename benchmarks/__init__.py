"""fleetready's speed, measured beside its peers. docs/performance.md gives method and figures."""
