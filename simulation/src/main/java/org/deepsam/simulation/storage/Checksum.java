package org.deepsam.simulation.storage;

import org.apache.commons.codec.digest.DigestUtils;

/** SHA-256, in hexadecimal. */
public final class Checksum {
  private static final int FINGERPRINT_LENGTH = 16;

  private Checksum() {}

  public static String of(byte[] bytes) {
    return DigestUtils.sha256Hex(bytes);
  }

  /** A short name for a stage's inputs. */
  public static String fingerprint(Object... inputs) {
    return of(Json.stableBytes(inputs)).substring(0, FINGERPRINT_LENGTH);
  }
}
