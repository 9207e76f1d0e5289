package org.deepsam.solver.builtin.otc;

import java.util.Arrays;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Point;

/**
 * The bond market's equations at one point. Type i with holding h meets type j with holding l, and
 * they may swap. Values are Δ[i,k], what holding maturity k adds to holding nothing.
 */
final class BondMarket {
  /** A test on (i, h, j, l). */
  private interface Meeting {
    boolean test(int i, int h, int j, int l);
  }

  private final BondCalibration c;
  private final Point at;
  private final Axis i;
  private final Axis j;
  private final Axis k;
  private final Axis h;
  private final Axis l;

  BondMarket(BondCalibration calibration, Point at) {
    this.c = calibration;
    this.at = at;
    i = c.types;
    j = c.otherTypes;
    k = c.maturities;
    h = c.holdings;
    l = h.alias("other holding");
  }

  Equations equations() {
    Tensor delta = at.values();
    Tensor g = at.distribution();
    Tensor supply = c.byMaturity(c.supplies, at);
    Tensor isDealer = Tensor.tabulate(i, type -> type == c.dealer ? 1 : 0);
    Tensor switching = at.current(c.typeSwitching);

    // S = Δ[i,l] − Δ[i,h] + Δ[j,h] − Δ[j,l], and T is the flow of trades.
    Tensor own = withNone(delta);
    Tensor gain = own.rename(h, l).minus(own);
    Tensor surplus = gain.minus(gain.rename(i, j));
    Tensor deals =
        contactRate()
            .times(surplus.times(at.parameter(c.sharpness)).logistic())
            .times(g.rename(i, j).rename(h, l));
    Tensor share = power().times(surplus);
    Tensor fromTrade = deals.times(share).sum(j, l);
    Tensor trades = deals.times(g);

    Tensor coupon = at.parameter(c.coupon);
    Tensor paidCoupon = coupon.times(c.recovery(at));
    Tensor principal =
        c.recovery(at).complement().times(at.parameter(c.principalAtRisk)).complement();
    Tensor flow =
        bonds(fromTrade)
            .minus(fromTrade.at(h, 0))
            .minus(delta.times(c.discountRate(at)))
            .plus(switching.times(delta.rename(i, j).minus(delta)).sum(j))
            .plus(isDealer.complement().times(paidCoupon))
            .minus(
                Tensor.stack(i, c.holdingCosts.stream().map(row -> c.byMaturity(row, at)).toList()))
            .plus(principal.minus(delta).times(c.maturing));
    double[] allotted = Node.of(c.allotment).values();
    for (int type = 0; type < allotted.length; type++) {
      int receiver = type;
      if (allotted[type] > 0) {
        // An investor who holds a bond forgoes the chance of being handed a new one.
        Tensor issued =
            supply.times(delta.at(i, type)).times(c.maturing).sum().times(allotted[type]);
        flow =
            flow.minus(
                Tensor.tabulate(i, other -> other == receiver ? 1 : 0)
                    .times(at.parameter(c.omega))
                    .times(issued)
                    .over(g.at(i, type).at(h, 0)));
      }
    }

    Tensor netIssue = c.allotment.times(supply).minus(bonds(g)).times(c.maturing);
    Tensor drift =
        switching
            .times(g)
            .sum(i)
            .rename(j, i)
            .minus(switching.sum(j).times(g))
            .plus(trades.sum(h, j).rename(l, h))
            .minus(trades.sum(j, l))
            .plus(withNone(netIssue))
            .minus(netIssue.sum(k).times(Tensor.tabulate(h, holding -> holding == 0 ? 1 : 0)));

    Tensor sales = bonds(trades.at(l, 0));
    Tensor volume = sales.sum(i, j);
    Tensor price = sales.times(delta.plus(bonds(share.at(l, 0)))).sum(i, j).over(volume);
    Equations equations =
        new Equations(flow, drift)
            .observe("price", price)
            .observe("volume", volume)
            .observe("yield", coupon.plus(c.maturing).over(price).minus(c.maturing))
            .observe(
                "net_yield",
                paidCoupon.plus(principal.times(c.maturing)).over(price).minus(c.maturing))
            .observe("mass", g.sum(h))
            .detail("holdings", g)
            .detail("holding_value", delta)
            .requireNonNegative("holdings", g)
            .conserve("bond supply", bonds(g).sum(i).minus(supply));
    Arrays.stream(c.family)
        .distinct()
        .forEach(
            label -> {
              Tensor member = Tensor.tabulate(i, type -> c.family[type] == label ? 1 : 0);
              equations.conserve(
                  "mass of " + i.labels().get(label),
                  g.sum(h).minus(Tensor.of(c.masses, i)).times(member).sum());
            });
    return equations;
  }

  private Tensor bonds(Tensor byHolding) {
    return byHolding.take(h, k, maturity -> maturity + 1);
  }

  private Tensor withNone(Tensor byMaturity) {
    return byMaturity.take(k, h, holding -> holding - 1);
  }

  /** κ: no trade within a type or between equal holdings, and a dealer only buys or sells. */
  private Tensor contactRate() {
    return where((a, x, b, y) -> a != b && x != y && a != c.dealer && b != c.dealer)
        .times(at.parameter(c.contact))
        .plus(
            where(
                    (a, x, b, y) ->
                        a != b && x != y && (a == c.dealer || b == c.dealer) && (x == 0 || y == 0))
                .times(at.parameter(c.dealerContact)));
  }

  /** β: the share of the surplus that goes to i. */
  private Tensor power() {
    Tensor dealerSide =
        where((a, x, b, y) -> a == c.dealer).minus(where((a, x, b, y) -> b == c.dealer));
    Tensor sellerSide =
        where((a, x, b, y) -> y == 0)
            .minus(where((a, x, b, y) -> x == 0))
            .times(where((a, x, b, y) -> a != c.dealer && b != c.dealer));
    return dealerSide
        .times(at.parameter(c.dealerPower).minus(0.5))
        .plus(sellerSide.times(at.parameter(c.sellerPower).minus(0.5)))
        .plus(0.5);
  }

  private Tensor where(Meeting meeting) {
    int n = i.size();
    int m = h.size();
    return Tensor.of(
        Vectors.tabulate(
            n * m * n * m,
            e -> meeting.test(e / m / n / m, e / m / n % m, e / m % n, e % m) ? 1 : 0),
        i,
        h,
        j,
        l);
  }
}
