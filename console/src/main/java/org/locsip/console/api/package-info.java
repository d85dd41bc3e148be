/** The JSON under /console/api/, which the page and operators' scripts use. */
package org.locsip.console.api;
