/** Reads GPX tracks and fences, and stores collections of fences. */
package org.locsip.cli.geo;
