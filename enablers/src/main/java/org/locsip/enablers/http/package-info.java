/** What HELD, MLP and GPM share: an XML request over HTTP, and its answer. */
package org.locsip.enablers.http;
