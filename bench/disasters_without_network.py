#!/usr/bin/env python3
"""The cyclical moments of conf/disasters.conf by finite differences, which KinksTest holds.

    bench/disasters_without_network.py [STATES]     (with STATES, the shock is a binomial chain)
"""
import sys

import numpy as np

R, S, B, ETA, IOTA, SD, SPEED = 0.0402013, 0.3888, 0.955, 0.052, 0.407, 0.023524, 0.50666
SAMPLES, QUARTERS, BURN_IN, STEPS_A_MONTH = 4000, 216, 80, 8
chain = len(sys.argv) > 1
n = int(sys.argv[1]) if chain else 401
k = np.arange(n)
if chain:
    x = np.linspace(-1, 1, n) * SD * np.sqrt(n - 1)
    up, down = SPEED * (n - 1 - k) / 2, SPEED * k / 2
else:
    x = np.linspace(-7, 7, n) * SD
    h = x[1] - x[0]
    up, down = ((k != end) * SPEED * (SD**2 / h**2 - side * x / (2 * h)) for side, end in ((1, n - 1), (-1, 0)))
generator = np.diag(up[:-1], 1) + np.diag(down[1:], -1) - np.diag(up + down)


def tightness(value, level):
    cost = 0.474 * np.exp(level) + 0.11 * np.exp(0.449 * level)
    return np.maximum((48 * np.maximum(value, 1e-9) / cost) ** IOTA - 1, 0) ** (1 / IOTA), cost


def flow(value):
    theta, cost = tightness(value, x)
    return (1 - ETA) * (np.exp(x) - B) - ETA * cost * theta - (R + S) * value


J = np.full(n, 0.03)
for _ in range(50):
    J -= np.linalg.solve(generator + np.diag((flow(J + 1e-8) - flow(J)) / 1e-8), flow(J) + generator @ J)

random = np.random.default_rng(1)
dt = 1 / (12 * STEPS_A_MONTH)
state, level, u, months = np.full(SAMPLES, n // 2), np.zeros(SAMPLES), np.full(SAMPLES, 0.06), []
for step in range(1, 3 * (QUARTERS + BURN_IN) * STEPS_A_MONTH + 1):
    if chain:
        draw = random.random(SAMPLES)
        state = state + (draw < up[state] * dt) - (draw > 1 - down[state] * dt)
        level = x[state]
    else:
        level = level * np.exp(-SPEED * dt) + SD * np.sqrt(1 - np.exp(-2 * SPEED * dt)) * random.standard_normal(SAMPLES)
    theta = tightness(np.interp(level, x, J), level)[0]
    rate = S + 48 * theta * (1 + theta**IOTA) ** (-1 / IOTA)
    u = S / rate + (u - S / rate) * np.exp(-rate * dt)
    if step % STEPS_A_MONTH == 0:
        months.append((u, theta * u))

quarters = np.array(months).reshape(-1, 3, 2, SAMPLES).mean(1)[BURN_IN:]
second = np.diff(np.eye(QUARTERS), 2, axis=0)
cycle = np.eye(QUARTERS) - np.linalg.inv(np.eye(QUARTERS) + 1600 * second.T @ second)
log_u, v = cycle @ np.log(quarters[:, 0]), cycle @ quarters[:, 1]
print("mean(u)", quarters[:, 0].mean(), "sd(log u)", log_u.std(0, ddof=1).mean(), "sd(v)", v.std(0, ddof=1).mean(),
      "corr(log u,v)", ((log_u * v).mean(0) / log_u.std(0) / v.std(0)).mean())
