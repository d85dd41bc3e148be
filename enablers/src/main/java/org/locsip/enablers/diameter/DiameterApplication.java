package org.locsip.enablers.diameter;

/**
 * A Diameter application that the server is a client of, with the one command that it uses.
 *
 * @param name as it stands in metrics
 * @param vendor 0 for an application of the IETF
 */
public record DiameterApplication(
    String name, long id, long vendor, boolean accounting, int command) {
  /** Bootstrapping-Info, TS 29.109. */
  public static final DiameterApplication ZN =
      new DiameterApplication("zn", 16_777_220, AvpCode.TGPP, false, 310);

  /** Accounting, TS 32.299. */
  public static final DiameterApplication RF = new DiameterApplication("rf", 3, 0, true, 271);

  /** Credit-Control, RFC 8506. */
  public static final DiameterApplication RO = new DiameterApplication("ro", 4, 0, false, 272);

  /** The top bits keep the applications' identifiers apart. */
  long endToEndIdentifier(long number) {
    if (accounting) {
      return (number & Integer.MAX_VALUE) | 1L << 31;
    }
    return (number & ((1 << 30) - 1)) | (equals(RO) ? 1 << 30 : 0);
  }

  void addTo(Avps request) {
    AvpCode code = AvpCode.base(accounting ? 259 : 258);
    if (vendor == 0) {
      request.number(code, id);
    } else {
      request
          .group(AvpCode.VENDOR_SPECIFIC_APPLICATION_ID)
          .number(AvpCode.VENDOR_ID, vendor)
          .number(code, id);
    }
  }
}
