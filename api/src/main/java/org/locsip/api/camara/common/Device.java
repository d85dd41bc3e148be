package org.locsip.api.camara.common;

import com.google.gson.JsonObject;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.api.json.JsonValue;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.server.Server;

/**
 * The device that a request names, if it names one.
 *
 * @param phoneNumber the only identifier that is supported. It is the Target's tel URI
 */
public record Device(boolean isNamed, @Nullable String phoneNumber) {
  private static final Pattern E164 = Pattern.compile("\\+[1-9]\\d{4,14}");
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern IPV4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");

  /** Reads the member {@code device}. An identifier that is not used must be well formed too. */
  public static Device in(JsonValue parent) throws InvalidDocumentException {
    JsonValue device = Members.optional(parent, "device", Members::object);
    if (device == null) {
      return new Device(false, null);
    } else if (device.element().getAsJsonObject().isEmpty()) {
      throw device.mustBe("an object with an identifier, such as phoneNumber");
    }
    Members.optional(device, "networkAccessIdentifier", JsonValue::text);
    Members.optional(device, "ipv4Address", Device::ipv4);
    Members.optional(device, "ipv6Address", Device::ipv6);
    return new Device(
        true, Members.optional(device, "phoneNumber", it -> matching(it, E164, "+15550100")));
  }

  /** The Target that it or the token names. Exactly one of them must. */
  public UserId target(Token token, Server server) {
    UserId target = token.device();
    if (target != null && isNamed) {
      throw unprocessable("UNNECESSARY_IDENTIFIER", "the access token names the device already");
    } else if (target == null && !isNamed) {
      throw unprocessable("MISSING_IDENTIFIER", "neither the request nor its token names a device");
    } else if (target == null && phoneNumber == null) {
      throw unprocessable("UNSUPPORTED_IDENTIFIER", "a device is identified only by phoneNumber");
    } else if (target == null) {
      target = new UserId("tel:" + phoneNumber);
    }
    if (!server.servesHere(target)) {
      throw unprocessable("SERVICE_NOT_APPLICABLE", "this server does not serve that device");
    }
    return target;
  }

  /** An answer names the device only if the request did, and by the identifier that was used. */
  public void addTo(JsonObject answer) {
    if (phoneNumber != null) {
      JsonObject device = new JsonObject();
      device.addProperty("phoneNumber", phoneNumber);
      answer.add("device", device);
    }
  }

  private static JsonValue ipv4(JsonValue address) throws InvalidDocumentException {
    JsonValue.Reader<String> dotted = it -> matching(it, IPV4, "192.0.2.1");
    dotted.read(Members.object(address).get("publicAddress"));
    String inside = Members.optional(address, "privateAddress", dotted);
    Integer port = Members.optional(address, "publicPort", it -> it.whole(0, 65_535));
    if (inside == null && port == null) {
      throw address.mustBe("given with its privateAddress or publicPort");
    }
    return address;
  }

  private static URI ipv6(JsonValue address) throws InvalidDocumentException {
    String text = address.text();
    try {
      return new URI("//[" + (text.matches("[\\p{XDigit}:.]+") ? text : "") + "]");
    } catch (URISyntaxException e) {
      throw address.mustBe("like 2001:db8::1");
    }
  }

  private static String matching(JsonValue value, Pattern pattern, String example)
      throws InvalidDocumentException {
    if (!pattern.matcher(value.text()).matches()) {
      throw value.mustBe("like " + example);
    }
    return value.text();
  }

  private static CamaraException unprocessable(String code, String message) {
    return new CamaraException(422, code, message);
  }
}
