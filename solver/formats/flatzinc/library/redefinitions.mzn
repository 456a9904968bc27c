include "cutoff_predicates.mzn";

% Set variables become Booleans.
include "nosets.mzn";
