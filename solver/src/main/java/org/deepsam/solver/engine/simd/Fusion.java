package org.deepsam.solver.engine.simd;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.deepsam.solver.engine.simd.Scalar.Kind;
import org.deepsam.solver.graph.Elementwise;

/**
 * Decides which scalars are stored and where. Unused ones are dropped, and a sum or product that
 * only feeds sums is folded into them. A row is reused as soon as its last reader has run, which
 * keeps the arena in cache.
 */
final class Fusion {
  /** Receives the terms of a fused sum: no factor for the constant, else one or two. */
  interface TermSink {
    void accept(double scale, Scalar... factors);
  }

  /** Past this many readers, storing a product is cheaper than multiplying again for each. */
  private static final int MAX_PRODUCT_READERS = 2;

  /** The arena begins with rows that hold 0, 1 and 2. */
  static final int CONSTANT_ROWS = 3;

  private static final int NEVER = Integer.MAX_VALUE;

  private final int[] readers;
  private final boolean[] fused;
  private final int[] lastReader;
  private final int[] offsets;
  private final Deque<Integer> free = new ArrayDeque<>();
  private final int tile;
  private int arenaSize;

  Fusion(List<Scalar> scalars, List<Scalar> results, int tile) {
    this.tile = tile;
    arenaSize = constant(CONSTANT_ROWS);
    int count = scalars.size();
    readers = new int[count];
    fused = new boolean[count];
    lastReader = new int[count];
    offsets = new int[count];
    boolean[] needsRow = new boolean[count];
    for (Scalar result : results) {
      readers[result.id]++;
      needsRow[result.id] = true;
      lastReader[result.id] = NEVER;
    }
    for (int id = count - 1; id >= 0; id--) {
      Scalar scalar = scalars.get(id);
      if (readers[id] == 0) {
        continue;
      }
      fused[id] =
          needsRow[id]
              ? onlyGatesItsOperand(scalar, scalars)
              : readers[id] <= maxReadersToFuse(scalar.kind);
      int readAt = fused[id] ? lastReader[id] : id;
      for (Scalar operand : scalar.operands) {
        readers[operand.id]++;
        needsRow[operand.id] |= scalar.kind != Kind.SUM;
        lastReader[operand.id] = Math.max(lastReader[operand.id], readAt);
      }
    }
  }

  /**
   * Whether this is the s(x) of a stored x·s(x), and of nothing else. One kernel then does both.
   */
  private boolean onlyGatesItsOperand(Scalar scalar, List<Scalar> scalars) {
    if (scalar.function != Elementwise.LOGISTIC
        || readers[scalar.id] > 1
        || lastReader[scalar.id] == NEVER) {
      return false;
    }
    Scalar reader = scalars.get(lastReader[scalar.id]);
    return reader.kind == Kind.PRODUCT
        && Arrays.equals(reader.operands, new Scalar[] {scalar.operands[0], scalar});
  }

  /** Whether a stored scalar is a product that its sigmoid was folded into. */
  boolean isGated(Scalar scalar) {
    return scalar.kind == Kind.PRODUCT && fused[scalar.operands[1].id];
  }

  /** The row that holds a whole number below {@link #CONSTANT_ROWS}. */
  int constant(int value) {
    return Workspace.LEAD + value * tile;
  }

  private static int maxReadersToFuse(Kind kind) {
    return switch (kind) {
      case ONE -> NEVER;
      case SUM -> 1;
      case PRODUCT -> MAX_PRODUCT_READERS;
      default -> 0;
    };
  }

  boolean isStored(Scalar scalar) {
    return readers[scalar.id] > 0 && !fused[scalar.id];
  }

  /** Lists a stored sum or product in terms of other stored scalars. */
  void flatten(Scalar scalar, double scale, TermSink sink) {
    if (scalar.kind != Kind.SUM) {
      sink.accept(scale, scalar.operands);
      return;
    }
    for (int t = 0; t < scalar.operands.length; t++) {
      Scalar operand = scalar.operands[t];
      if (fused[operand.id]) {
        flatten(operand, scale * scalar.scales[t], sink);
      } else {
        sink.accept(scale * scalar.scales[t], operand);
      }
    }
  }

  int allocate(Scalar scalar) {
    if (free.isEmpty()) {
      free.push(arenaSize);
      arenaSize += tile;
    }
    offsets[scalar.id] = free.pop();
    return offsets[scalar.id];
  }

  /** The operand's row, which becomes free if this is its last reader. */
  int read(Scalar operand, Scalar reader) {
    if (operand.kind == Kind.ONE) {
      return constant(1);
    }
    if (lastReader[operand.id] == reader.id) {
      lastReader[operand.id] = NEVER;
      free.push(offsets[operand.id]);
    }
    return offsets[operand.id];
  }

  int[] offsets(Scalar[] scalars) {
    return Arrays.stream(scalars).mapToInt(scalar -> offsets[scalar.id]).toArray();
  }

  int arenaSize() {
    return arenaSize;
  }
}
