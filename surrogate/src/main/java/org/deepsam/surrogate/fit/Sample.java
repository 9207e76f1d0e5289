package org.deepsam.surrogate.fit;

import java.io.Serializable;
import org.deepsam.common.Seeds;

/** A draw as the fit sees it: a point of the unit cube, and each column on its fitted scale. */
record Sample(long draw, double[] unit, double[] fitted) implements Serializable {
  /** What a draw is used for. */
  enum Fold {
    TRAINING,
    /** Decides how much of the network to trust. */
    VALIDATION,
    /** Used only to measure the error. */
    HELD_OUT
  }

  /**
   * One draw in each ten goes to each small fold. The offset varies, so no grid can line up with
   * it.
   */
  Fold fold() {
    return switch (Math.floorMod(draw + Seeds.mix(0, draw / 10) % 10, 10)) {
      case 0 -> Fold.HELD_OUT;
      case 1 -> Fold.VALIDATION;
      default -> Fold.TRAINING;
    };
  }

  /** A fixed share of the draws. */
  boolean isAmong(double share) {
    return Seeds.uniform(1, draw) < share;
  }
}
