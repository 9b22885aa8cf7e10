import { describe, expect, test } from 'vitest';
import { parseXml } from '../../src/wire/xml.js';

describe('the XML reader', () => {
  test.each([
    ['character references', '<a>&#233;&#xE9;&#x1F600;</a>', 'éé😀'],
    ['the five entities, once', '<a>&lt;&gt;&quot;&apos;&amp;lt;</a>', `<>"'&lt;`],
    ['digits as text', '<a>007</a>', '007'],
    ['CDATA as it stands', '<a>x<![CDATA[<b>&amp;]]]>y</a>', 'x<b>&amp;]y'],
    ['around comments and instructions', '<a>x<!-- <b> -->y<?p <c>?>z</a>', 'xyz'],
    ['past a comment that starts with ">"', '<a>x<!--> y -->z</a>', 'xz'],
    ['line ends as line feeds, unless escaped', '<a>1\r\n2\r3&#13;</a>', '1\n2\n3\r'],
  ])('reads %s', (_what, xml, text) => {
    expect(parseXml(xml).text).toBe(text);
  });

  test('normalises white space in attributes, unless escaped', () => {
    const { attributes } = parseXml(`<a b=" 1\t2\n3&#10;" c='">' d="007"/>`);
    expect([...attributes.values()]).toEqual([' 1 2 3\n', '">', '007']);
  });

  test.each([
    'prototype',
    'constructor',
    '__proto__',
    'toString',
    'e\u0301',
    '𠀀𐐀',
    'a\u203fb',
    '\u2160',
    'Ａ',
    'a\u1680',
    '\ufeffb',
  ])('reads the name %j', (name) => {
    const root = parseXml(
      `<${name} ${name}="1"><${name}/><${name} xmlns:${name}="u" ${name}:${name}="2"/>x</${name} >`,
    );
    expect([root, ...root.children].map((one) => [one.name, one.text, ...one.attributes])).toEqual([
      [name, 'x', [name, '1']],
      [name, ''],
      [name, '', [`{u}${name}`, '2']],
    ]);
  });

  test('resolves namespaces by scope', () => {
    const root = parseXml('<p:a xmlns:p="1" xmlns="2"><b xmlns:p="3" p:x="y"><p:c/></b><p:d/><e xmlns=""/></p:a>');
    const [b, d, e] = root.children;
    expect([root, b, b.children[0], d, e].map(({ namespace }) => namespace)).toEqual(['1', '2', '3', '1', '']);
    expect([...b.attributes]).toEqual([['{3}x', 'y']]);
  });

  test.each([
    ['<a>x</b>', 'closed by </b>'],
    ['<a><b></a>', 'closed by </a>'],
    ['<a>', 'ends inside <a>'],
    ['<a/><b/>', 'second root'],
    ['<\u0301a/>', 'must start a tag'],
    ['<\u{f0000}/>', 'must start a tag'],
    ['<a×b/>', 'malformed attribute'],
    ['<a/>x', 'outside the root'],
    ['', 'no root'],
    ['<a>&nbsp;</a>', '&nbsp;'],
    ['<a>AT&T</a>', 'ampersand'],
    ['<a>&am<!---->p;</a>', 'ampersand'],
    ['<a>&#0;</a>', '&#0;'],
    ['<a>&#xD800;</a>', '&#xD800;'],
    ['<a>&#x110000;</a>', '&#x110000;'],
    ['<a>\u0001</a>', 'U+0001'],
    ['<a>\ud800</a>', 'U+D800'],
    ['<a>]]></a>', ']]>'],
    ['<a b="1" b="2"/>', 'twice'],
    ['<a b=1/>', 'malformed attribute'],
    ['<a b="<"/>', 'malformed attribute'],
    ['<p:a/>', 'not declared'],
    ['<p:a xmlns:p=""/>', 'no namespace'],
    ['<a xmlns:p="u" xmlns:q="u" p:b="1" q:b="2"/>', 'twice'],
    ['<a><!--></a>', 'comment is not closed'],
    ['<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', 'DOCTYPE'],
    ['<a><!DOCTYPE a></a>', 'DOCTYPE'],
  ])('refuses %j', (xml, reason) => {
    expect(() => parseXml(xml)).toThrow(reason);
  });

  test('keeps long texts in their places', () => {
    const [w, x, y, z] = ['w', 'x', '$&amp;', 'z'].map((unit) => unit.repeat(100));
    const root = parseXml(`<a>${w}<!---->${x}<b>${y}</b>-<![CDATA[${w}]]>${z}</a>`);
    expect([root.text, root.children[0].text]).toEqual([`${w}${x}-${w}${z}`, '$&'.repeat(100)]);
  });

  test('reads CRLF as one line feed wherever it falls in a long text', () => {
    expect(parseXml(`<a>${'x\r\n'.repeat(9000)}</a>`).text).toBe('x\n'.repeat(9000));
  });

  test('names the line', () => {
    expect(() => parseXml('<a>\r\n<!--\n-->\n</b>')).toThrow('line 4');
  });

  test('takes 64 levels, and no more', () => {
    const nested = (depth: number) => `${'<a>'.repeat(depth)}x${'</a>'.repeat(depth)}`;
    expect(parseXml(nested(64)).name).toBe('a');
    expect(() => parseXml(nested(65))).toThrow('deeper than 64');
  });

  test('refuses a namespace that would be copied into a great many names', () => {
    expect(() => parseXml(`<a xmlns:p="${'n'.repeat(513)}"/>`)).toThrow('too long');
  });
});
