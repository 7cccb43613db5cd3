"""The stated limits and the tolerance behind the status `optimal`."""

MAX_EDGES = 50_000_000
MAX_CELLS = 500_000_000
MAX_WEIGHT = 1e15
# The most quotas that `*` or an option may stand for. Each takes about 200 bytes.
MAX_QUOTAS = 5_000_000

# The `max` of a rule that has none. It exceeds any count, and sums of it stay within 64 bits.
UNLIMITED = 2**31 - 1

# The gap at which a solve stops unless another is asked for. Up to it, an optimum is still proven if that is cheap.
DEFAULT_GAP = 1e-4

# Where the weights have no common step, `optimal` leaves at most this share of the value open.
TOLERANCE = 1e-9

# A compressed file may unpack to SAFE_UNPACKED bytes, or to this many times its size up to MAX_UNPACKED.
SAFE_UNPACKED = 256 << 20
MAX_PACKING_RATIO = 100
MAX_UNPACKED = 4 << 30
