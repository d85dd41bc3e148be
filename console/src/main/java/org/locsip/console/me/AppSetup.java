package org.locsip.console.me;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.zxing.WriterException;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import com.google.zxing.qrcode.encoder.ByteMatrix;
import com.google.zxing.qrcode.encoder.Encoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * What configures one tracker app.
 *
 * @param url where the app reports
 * @param link opens the app on the same phone
 * @param code the rows of the QR code for another phone, with {@code 1} for a dark module
 */
record AppSetup(String app, String url, String link, List<String> code) {
  private static final int OWNTRACKS_HTTP_MODE = 3;

  /** The "URL config" of the OwnTracks Booklet: a configuration file, in Base64. */
  static AppSetup ownTracks(String server, String token) {
    String url = server + "/trackers/owntracks";
    JsonObject file = new JsonObject();
    file.addProperty("_type", "configuration");
    file.addProperty("mode", OWNTRACKS_HTTP_MODE);
    file.addProperty("url", url);
    file.addProperty("auth", true);
    file.addProperty("username", "tracker");
    file.addProperty("password", token);
    String inline = Base64.getEncoder().encodeToString(file.toString().getBytes(UTF_8));
    String link = "owntracks:///config?inline=" + URLEncoder.encode(inline, UTF_8);
    return new AppSetup("owntracks", url, link, qrCode(link));
  }

  /** Traccar Client's scanner takes the server's own URL, with the settings as its query. */
  static AppSetup traccar(String server, String token) {
    String url = server + "/trackers/traccar";
    String link =
        "org.traccar.client://config?url=" + URLEncoder.encode(url, UTF_8) + "&id=" + token;
    return new AppSetup("traccar", url, link, qrCode(url + "?id=" + token));
  }

  /** A screen has no damage to correct, and the lowest level makes the largest modules. */
  private static List<String> qrCode(String text) {
    ByteMatrix modules;
    try {
      modules = Encoder.encode(text, ErrorCorrectionLevel.L).getMatrix();
    } catch (WriterException e) {
      throw new IllegalArgumentException("too long for a QR code", e);
    }
    List<String> rows = new ArrayList<>();
    for (byte[] row : modules.getArray()) {
      StringBuilder digits = new StringBuilder();
      for (byte module : row) {
        digits.append(module);
      }
      rows.add(digits.toString());
    }
    return rows;
  }
}
