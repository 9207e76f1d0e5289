package org.deepsam.common;

import java.util.SplittableRandom;

/** Independent random streams from one seed, so that no result depends on the order of work. */
public final class Seeds {
  private Seeds() {}

  public static SplittableRandom stream(long seed, String purpose) {
    return new SplittableRandom(mix(seed, purpose.hashCode()));
  }

  /** A well-scrambled function of both arguments (the finaliser of SplitMix64, twice). */
  public static long mix(long seed, long index) {
    return scramble(scramble(seed) + index);
  }

  /** A number in [0, 1) that depends on the arguments alone. */
  public static double uniform(long seed, long index) {
    return (mix(seed, index) >>> 11) * 0x1p-53;
  }

  /** The numbers below {@code count} in random order. */
  public static int[] permutation(int count, SplittableRandom random) {
    int[] order = new int[count];
    for (int i = 0; i < count; i++) {
      int j = random.nextInt(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private static long scramble(long value) {
    long z = value + 0x9e3779b97f4a7c15L;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
