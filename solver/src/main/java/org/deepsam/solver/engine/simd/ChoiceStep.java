package org.deepsam.solver.engine.simd;

import java.util.Arrays;

/** A run of choices, encoded for {@link Kernels#choose}. */
final class ChoiceStep implements Step {
  private final Kernels kernels;
  private int[] code = new int[16 * Kernels.CHOICE_WORDS];
  private int length;

  ChoiceStep(Kernels kernels) {
    this.kernels = kernels;
  }

  void add(Scalar choice, Fusion fusion) {
    if (length == code.length) {
      code = Arrays.copyOf(code, 2 * length);
    }
    for (int k = 0; k < choice.operands.length; k++) {
      code[length++] = Float.floatToRawIntBits((float) choice.scales[k]);
      code[length++] = fusion.read(choice.operands[k], choice);
    }
    code[length++] = fusion.allocate(choice);
  }

  @Override
  public void run(float[] arena, int firstLane, int lanes) {
    kernels.choose(arena, code, length);
  }
}
