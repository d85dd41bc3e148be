package org.locsip.location.pidf;

import static org.locsip.location.pidf.PidfElements.invalid;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads finite numbers, also where a program printed them in its own locale. */
final class Numbers {

  // 1,500 is left out, because it may as well be fifteen hundred.
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[-+]?(0,\\d+|\\d+,(\\d{1,2}|\\d{4,}))");

  /** Written without its exponent, a smaller number could take 300 digits. */
  private static final double NEGLIGIBLE = 1e-20;

  private Numbers() {}

  /** The one number that is an element's text. */
  static double of(Element element) throws InvalidDocumentException {
    return of(element, element.text());
  }

  /** The one number in {@code text}, which is part of {@code element}. */
  static double of(Element element, String text) throws InvalidDocumentException {
    boolean comma = text.indexOf(',') >= 0 && DECIMAL_COMMA.matcher(text).matches();
    List<String> words = words(comma ? text.replace(',', '.') : text, "");
    if (words.size() != 1) {
      throw invalid(element, "must be one number");
    }
    return parse(element, words.get(0));
  }

  static double parse(Element element, String word) throws InvalidDocumentException {
    String number = word.replace('\u2212', '-');
    // Java would also take NaN, hexadecimal, and suffixes such as 1d.
    boolean plain = true;
    for (int i = 0; i < number.length(); i++) {
      char c = number.charAt(i);
      plain &= (c >= '0' && c <= '9') || ".-+eE".indexOf(c) >= 0;
    }
    double value = plain ? parseOrNaN(number) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw invalid(element, "has a value that is not a finite number with a decimal point");
    }
    return Math.abs(value) < NEGLIGIBLE ? 0 : value;
  }

  /** Splits at white space of any kind, and at each of the {@code separators}. */
  static List<String> words(String text, String separators) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : ' ';
      if (c <= ' ' || Character.isSpaceChar(c) || separators.indexOf(c) >= 0) {
        if (start < i) {
          words.add(text.substring(start, i));
        }
        start = i + 1;
      }
    }
    return words;
  }

  private static double parseOrNaN(String number) {
    try {
      return Double.parseDouble(number);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
