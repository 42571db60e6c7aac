declare module 'saxen' {
  type Decode = (text: string) => string;

  export class Parser {
    on(
      event: 'openTag',
      handler: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): void;
    on(
      event: 'closeTag' | 'text' | 'cdata' | 'attention',
      handler: (text: string, decode: Decode) => void,
    ): void;
    on(event: 'error', handler: (error: Error) => void): void;
    parse(xml: string): void;
    write(xml: string): void;
    end(): void;
  }
}
