"""The experiment `recovery` of conf/covid-2026.conf by time iteration, sharing no code with deepsam.

In each phase the distribution moves as if the state lasted, and the surplus of every aggregate state
is solved backward along that path. That leaves out only how the path would turn after a switch.
"""

import numpy as np

X, Y = np.meshgrid((np.arange(5) + 0.5) / 5, (np.arange(11) + 0.5) / 11, indexing="ij")
OUTPUT = 0.6 + 0.4 * (np.sqrt(X) + np.sqrt(Y)) ** 2
B, KAPPA, C, BETA, XI, RHO = 1, 6.4, 2.4002, 0.72, 2, 0.05
M = 20 + 12 * (1.7 * (1 - X)) ** 5 + 10 * (1.6 * (1 - Y)) ** 5 + (1.1 * (2 - X - Y)) ** 5.5
K, R = np.c_[[1, 1, 1, 1, 0.7]], np.c_[[1.35, 1.35, 1.1, 1.1, 0.7]]
DELTA = [0.18, 0.22, 0.55 * (0.2 * K + 0.02 * R * M)]
EXIT = [0.01, 0.01, 0.63]
SWITCHING = np.array([[-0.401, 0.4, 0.001], [0.4, -0.401, 0.001], [0.0995, 0.0995, -0.199]])
EXPANSION, RECESSION, DISASTER = range(3)
STEP, STEPS = 0.01, 400


def flow_and_drift(surplus, g, state):
    unemployed = 1 - g.mean(1, keepdims=True)
    u = unemployed.mean()
    accept = 1 / (1 + np.exp(-XI * surplus))
    meeting = (1 - BETA) * (accept * surplus * unemployed).mean(0, keepdims=True)
    q = RHO * C / meeting.mean()
    vacant = u * (KAPPA / (q * u)) ** 2 + 1 - u - g.mean(0, keepdims=True)
    search = BETA * q * (accept * surplus * vacant).mean(1, keepdims=True)
    flow = OUTPUT - B - (RHO + DELTA[state]) * surplus - q * meeting - search
    return flow, q * accept * unemployed * vacant - (DELTA[state] + EXIT[state]) * g


def earlier(surplus, g):
    """The surplus of every state, one step back in time."""
    flows = np.stack([flow_and_drift(surplus[z], g, z)[0] for z in range(3)])
    return surplus + STEP * (flows + np.tensordot(SWITCHING, surplus, 1))


def forward(start, state, surplus):
    path = [start]
    for now, later in zip(surplus[:-1, state], surplus[1:, state]):
        middle = path[-1] + STEP / 2 * flow_and_drift(now, path[-1], state)[1]
        path.append(path[-1] + STEP * flow_and_drift((now + later) / 2, middle, state)[1])
    return path


def transition(start, state, guess):
    surplus = np.repeat(guess[None], STEPS + 1, 0)
    for _ in range(20):
        path = forward(start, state, surplus)
        new = surplus.copy()
        for _ in range(100):
            new[-1] = earlier(new[-1], path[-1])
        for n in reversed(range(STEPS)):
            new[n] = earlier(new[n + 1], path[n + 1])
        surplus = 0.3 * surplus + 0.7 * new
    return path, surplus[0]


def at_rest(state):
    surplus, g = np.full((3, 5, 11), 0.3), np.full((5, 11), 0.9)
    for _ in range(6000):
        surplus = earlier(surplus, g)
        g = g + STEP * flow_and_drift(surplus[state], g, state)[1]
    return surplus, g


def main():
    # The ergodic mean of the two normal states is, to first order, midway between their resting points.
    surplus, g = ((good + bad) / 2 for good, bad in zip(at_rest(EXPANSION), at_rest(RECESSION)))

    def full(start, state):
        return transition(start, state, surplus)[0]

    def no_feedback(start, state):
        held = transition(g, state, surplus)[1]
        return forward(start, state, np.repeat(held[None], STEPS + 1, 0))

    for follow in (full, no_feedback):
        disaster = follow(0.95 * g, DISASTER)
        path = disaster[:20] + follow(disaster[20], RECESSION)
        print(follow.__name__, *(f"{100 * path[round(years / STEP)].mean() / g.mean():.2f}" for years in (0.1, 0.2, 0.3, 0.45, 0.7)))


if __name__ == "__main__":
    main()
