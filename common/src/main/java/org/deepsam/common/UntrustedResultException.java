package org.deepsam.common;

/** The work ran but its result cannot be trusted; the message says what to change. */
public final class UntrustedResultException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UntrustedResultException(String message) {
    super(message);
  }
}
