package org.locsip.enablers.diameter;

/** What names an AVP. The constants are those of RFC 6733 that every application needs. */
public record Code(int number, long vendor) {
  static final long TGPP = 10_415;

  static final Code HOST_IP_ADDRESS = base(257);
  static final Code VENDOR_SPECIFIC_APPLICATION_ID = base(260);
  static final Code SESSION_ID = base(263);
  static final Code ORIGIN_HOST = base(264);
  static final Code SUPPORTED_VENDOR_ID = base(265);
  static final Code VENDOR_ID = base(266);
  static final Code RESULT_CODE = base(268);
  static final Code DESTINATION_REALM = base(283);
  static final Code ORIGIN_REALM = base(296);
  static final Code EXPERIMENTAL_RESULT = base(297);
  static final Code EXPERIMENTAL_RESULT_CODE = base(298);

  public static Code base(int number) {
    return new Code(number, 0);
  }

  public static Code tgpp(int number) {
    return new Code(number, TGPP);
  }
}
