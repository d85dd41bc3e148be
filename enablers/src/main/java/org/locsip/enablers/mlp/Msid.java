package org.locsip.enablers.mlp;

import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.location.xml.XmlText;

/** How MLP names a Target. */
final class Msid {
  private static final String GLOBAL_NUMBER = "tel:+";

  private Msid() {}

  static String of(UserId target) {
    String uri = target.uri();
    if (uri.startsWith(GLOBAL_NUMBER) && !uri.contains(";")) {
      return msid("MSISDN", uri.substring(GLOBAL_NUMBER.length()));
    }
    return msid(target.isTel() ? "TEL_URL" : "SIP_URI", uri);
  }

  /** Whether an answer's {@code msid} is this Target, however it is spelt. */
  static boolean names(Element msid, UserId target) {
    String type = msid.attribute("type");
    String text = msid.text();
    boolean number = (type == null || type.equalsIgnoreCase("MSISDN")) && !text.contains(":");
    String uri = number ? GLOBAL_NUMBER + text.replaceFirst("^\\+", "") : text;
    return Users.ALL_LOCAL.parse(uri).equals(Optional.of(target));
  }

  private static String msid(String type, String text) {
    return "<msid type=\"%s\">%s</msid>".formatted(type, XmlText.escape(text));
  }
}
