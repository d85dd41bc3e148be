package org.locsip.enablers.diameter;

/** An AVP's code and vendor. The constants are those of RFC 6733 that every application needs. */
public record AvpCode(int number, long vendor) {
  static final long TGPP = 10_415;

  static final AvpCode HOST_IP_ADDRESS = base(257);
  static final AvpCode VENDOR_SPECIFIC_APPLICATION_ID = base(260);
  static final AvpCode SESSION_ID = base(263);
  static final AvpCode ORIGIN_HOST = base(264);
  static final AvpCode SUPPORTED_VENDOR_ID = base(265);
  static final AvpCode VENDOR_ID = base(266);
  static final AvpCode RESULT_CODE = base(268);
  static final AvpCode DESTINATION_REALM = base(283);
  static final AvpCode ORIGIN_REALM = base(296);
  static final AvpCode EXPERIMENTAL_RESULT = base(297);
  static final AvpCode EXPERIMENTAL_RESULT_CODE = base(298);

  public static AvpCode base(int number) {
    return new AvpCode(number, 0);
  }

  public static AvpCode tgpp(int number) {
    return new AvpCode(number, TGPP);
  }
}
