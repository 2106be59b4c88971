using System.Runtime.CompilerServices;
using System.Xml;
using System.Xml.XPath;

namespace StreamDetect.Lsl;

/// <summary>Gives up after so many steps. Anyone can send a query, and a short one can take years.</summary>
internal sealed class BoundedNavigator : XPathNavigator
{
    private readonly XPathNavigator inner;
    private readonly StrongBox<int> stepsLeft;
    private readonly int stepsPerMove;

    /// <param name="queryLength">Between two moves a query can work through all its own text, so a long one pays more for each.</param>
    public BoundedNavigator(XPathNavigator start, int queryLength)
        : this(start, new StrongBox<int>(LslLimits.MostQuerySteps), 1 + (queryLength / 32))
    {
    }

    private BoundedNavigator(XPathNavigator start, StrongBox<int> stepsLeft, int stepsPerMove) =>
        (inner, this.stepsLeft, this.stepsPerMove) = (start.Clone(), stepsLeft, stepsPerMove);

    public override string BaseURI => inner.BaseURI;

    public override bool IsEmptyElement => inner.IsEmptyElement;

    public override string LocalName => inner.LocalName;

    public override string Name => inner.Name;

    public override string NamespaceURI => inner.NamespaceURI;

    public override XmlNameTable NameTable => inner.NameTable;

    public override XPathNodeType NodeType => inner.NodeType;

    public override string Prefix => inner.Prefix;

    // The root's value is the text of the whole description, so each character is a step.
    public override string Value
    {
        get
        {
            var value = inner.Value;
            Step(value.Length);
            return value;
        }
    }

    public override XPathNavigator Clone() => new BoundedNavigator(Step(), stepsLeft, stepsPerMove);

    public override bool IsSamePosition(XPathNavigator other) => other is BoundedNavigator bounded && inner.IsSamePosition(bounded.inner);

    public override bool MoveTo(XPathNavigator other) => other is BoundedNavigator bounded && Step().MoveTo(bounded.inner);

    public override bool MoveToFirstAttribute() => Step().MoveToFirstAttribute();

    public override bool MoveToFirstChild() => Step().MoveToFirstChild();

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) => false;

    public override bool MoveToId(string id) => false;

    public override bool MoveToNext() => Step().MoveToNext();

    public override bool MoveToNextAttribute() => Step().MoveToNextAttribute();

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) => false;

    public override bool MoveToParent() => Step().MoveToParent();

    public override bool MoveToPrevious() => Step().MoveToPrevious();

    private XPathNavigator Step(int extra = 0) =>
        (stepsLeft.Value -= stepsPerMove + extra) >= 0 ? inner : throw new XPathException("The query takes too many steps.");
}
