#!/usr/bin/env bash
# On six ASlib scenarios the virtual best and the single best have their published PAR10, `sunny`
# is within 5% of the published SUNNY, and `auto` closes 68% of the gap. sunny-cp's data has the
# virtual best of its paper.
set -euo pipefail
data=../shared/data
.ci/install jq:jq

while read -r scenario virtual single sunny; do
  "$TAILCUT" portfolio evaluate "$data/aslib/$scenario" --method sunny,auto --json |
    jq --arg name "$scenario" --argjson published "[$virtual, $single, $sunny]" '{
      name: $name,
      off: ([.virtual_best_par10 - $published[0], .single_best_par10 - $published[1]] | map(fabs) | max),
      sunny: (.par10 / $published[2]),
      auto: .evaluations[1].gap_closed
    }'
done <<PUBLISHED |
CSP-2010 6344.3 7201.6 6615
SAT11-HAND 13360.7 25589.3 19130
SAT11-INDU 8187.5 14605.9 14681
SAT11-RAND 9186.4 19916.4 10212
SAT12-HAND 3662.2 6338.9 4823
SAT12-INDU 2221.5 3266.0 3201
PUBLISHED
  jq --slurp --exit-status '
    {scenarios: length, off: map(select(.off > 0.05).name), sunny: (map(.sunny) | add / 6), auto: (map(.auto) | add / 6)}
    | ., (.scenarios == 6 and .off == [] and .sunny <= 1.05 and .auto >= 0.68)'

"$TAILCUT" portfolio evaluate "$data/sunny-cp" --only optimization --method virtual-best --json |
  jq --exit-status '{instances, solved, score, area} | ., (.instances == 4988 and (.score - 0.9363 | fabs) < 0.005)'
