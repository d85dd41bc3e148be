package org.locsip.api.camara.geofencing.v05;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.api.camara.common.CamaraException;
import org.locsip.api.camara.common.Members;
import org.locsip.api.json.JsonValue;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Where a subscription's events go.
 *
 * @param token empty if the sink needs none
 */
record Sink(String url, String token, @Nullable Instant tokenExpires, Map<String, String> headers) {
  private static final int MAX_URL = 2_000;
  private static final int MAX_HEADERS = 16;
  private static final Pattern TOKEN = Pattern.compile("\\p{Graph}{1,8000}");
  private static final Pattern HEADER_VALUE = Pattern.compile("\\p{Print}{0,1000}");

  /** Not those that frame, route or authorize the POST. */
  private static final Pattern HEADER_NAME =
      Pattern.compile(
          "(?i)(?!(?:authorization|connection|expect|host|keep-alive|te|trailer|transfer-encoding"
              + "|upgrade|forwarded|x-correlator|(?:content|proxy|x-forwarded)-.*)$)[\\w-]{1,64}");

  /** Four of its faults have codes of their own. */
  static Sink in(JsonValue body, Instant now) throws InvalidDocumentException {
    if (!body.get("protocol").text().equals("HTTP")) {
      throw new CamaraException(400, "INVALID_PROTOCOL", "protocol must be HTTP");
    }
    String url = body.get("sink").text();
    if (!url.startsWith("https://") || url.length() > MAX_URL) {
      throw new CamaraException(
          400, "INVALID_SINK", "sink must be an https URL of up to " + MAX_URL + " characters");
    }
    Map<String, String> headers = headers(body);
    JsonValue credential = Members.optional(body, "sinkCredential", Members::object);
    if (credential == null) {
      return new Sink(url, "", null, headers);
    } else if (!credential.get("credentialType").text().equals("ACCESSTOKEN")) {
      throw new CamaraException(400, "INVALID_CREDENTIAL", "credentialType must be ACCESSTOKEN");
    } else if (!credential.get("accessTokenType").text().equals("bearer")) {
      throw new CamaraException(400, "INVALID_TOKEN", "accessTokenType must be bearer");
    }
    JsonValue token = credential.get("accessToken");
    if (!TOKEN.matcher(token.text()).matches()) {
      throw token.mustBe("1 to 8000 ASCII characters without spaces");
    }
    return new Sink(
        url, token.text(), future(credential.get("accessTokenExpiresUtc"), now), headers);
  }

  static Instant future(JsonValue time, Instant now) throws InvalidDocumentException {
    if (!time.time().isAfter(now)) {
      throw time.mustBe("in the future");
    }
    return time.time();
  }

  private static Map<String, String> headers(JsonValue body) throws InvalidDocumentException {
    Map<String, String> headers = new LinkedHashMap<>();
    JsonValue settings = Members.optional(body, "protocolSettings", Members::object);
    if (settings == null) {
      return headers;
    } else if (settings.has("method") && !settings.get("method").text().equals("POST")) {
      throw settings.get("method").mustBe("POST");
    }
    JsonValue given = Members.optional(settings, "headers", Members::object);
    if (given == null) {
      return headers;
    }
    for (String name : given.element().getAsJsonObject().keySet()) {
      JsonValue value = given.get(name);
      if (!HEADER_NAME.matcher(name).matches() || !HEADER_VALUE.matcher(value.text()).matches()) {
        throw value.mustBe("a header of the application's own, of up to 1000 ASCII characters");
      }
      headers.put(name, value.text());
    }
    if (headers.size() > MAX_HEADERS) {
      throw given.mustBe("at most " + MAX_HEADERS + " headers");
    }
    return headers;
  }

  @Override
  public String toString() {
    return "a sink";
  }
}
