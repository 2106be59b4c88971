using StreamDetect.Server.Cluster.Seats;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>The leader's plan against model nodes, whose orders get lost and who come and go at random.</summary>
public sealed class SeatingTests
{
    private readonly List<ModelNode> nodes = [];
    private readonly Dictionary<string, bool> beds = Enumerable.Range(1, 14).ToDictionary(number => $"bed-{number}", _ => true);
    private Seating seating = new("", null);
    private TimeSpan now;
    private int joined;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_bed_ever_has_two_nodes_and_each_ends_up_analysed_evenly_spread_and_in_reserve(int seed)
    {
        var random = new Random(seed);
        Join();
        for (var step = 0; step < 600; step++)
        {
            var node = nodes[random.Next(nodes.Count)];
            switch (random.Next(40))
            {
                case 0 when nodes.Count < 5:
                    Join();
                    break;
                case 1 when nodes.Count > 1:
                    Kill(node);
                    break;
                default:
                    Turn(node, losesOrders: random.Next(5) == 0);
                    break;
            }

            Assert.Distinct(nodes.SelectMany(each => each.Held.Keys));
        }

        Join();
        Settle();
        Assert.Equal(beds.Count, nodes.Sum(node => node.Held.Values.Count(state => state == HeldState.Analysing)));
        Assert.InRange(nodes.Max(node => node.Held.Count) - nodes.Min(node => node.Held.Count), 0, 1);
        Assert.Equal((0, 0), (seating.Waiting(now).Count, seating.BedsWithoutReserve));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_beds_of_a_failed_node_are_named_until_their_reserves_analyse_them(int victim)
    {
        Array.ForEach([1, 2, 3], _ => Join());
        Settle();
        var (gone, lost) = (nodes[victim], nodes[victim].Held.Keys.Order().ToList());
        var reserves = lost.ConvertAll(bed => nodes.Single(node => node.Reserve.Contains(bed)));

        Kill(gone);
        nodes.ForEach(node => Turn(node));
        Assert.Equal(lost, seating.Waiting(now).Select(waiting => waiting.Bed).Order());
        Assert.All(seating.Waiting(now), waiting => Assert.Equal(new Move(gone.Name, IsFailover: true), waiting.Move));

        nodes.ForEach(node => Turn(node));
        Assert.Equal(reserves, lost.ConvertAll(bed => nodes.Single(node => node.Held.ContainsKey(bed))));
        Settle();
        Assert.Empty(seating.Waiting(now));
    }

    [Fact]
    public void A_bed_in_a_seizure_stays_where_it_is_when_a_node_joins()
    {
        Join().Steady = HeldState.Seizing;
        Settle();
        var newcomer = Join();
        Settle();
        Assert.Empty(newcomer.Held);

        nodes[0].Steady = HeldState.Analysing;
        Settle();
        Assert.Equal(7, newcomer.Held.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bed_goes_to_the_node_that_can_reach_its_stream(bool isVacant)
    {
        var deaf = Join();
        (deaf.Steady, deaf.Reaches) = (isVacant ? HeldState.Idle : HeldState.NoStream, false);
        Settle();
        var near = Join();
        Settle();
        Assert.Equal((0, 14), (deaf.Held.Count, near.Held.Count));
    }

    [Fact]
    public void A_node_that_falls_silent_but_stays_a_member_keeps_its_beds_and_they_are_named()
    {
        Array.ForEach([1, 2], _ => Join());
        Settle();
        var silent = nodes[1];
        Array.ForEach(new int[60], _ => Turn(nodes[0]));
        Assert.Equal(silent.Held.Keys.Order(), seating.Waiting(now).Select(waiting => waiting.Bed).Order());
        Assert.Equal(7, nodes[0].Held.Count);
    }

    [Fact]
    public void A_new_leader_that_waits_for_a_silent_member_names_every_bed_that_it_has_not_heard_of()
    {
        Array.ForEach([1, 2, 3], _ => Join());
        Settle();
        Kill(nodes[0]);
        Turn(nodes[0]);
        Assert.Empty(seating.Waiting(now));

        Array.ForEach(new int[60], _ => Turn(nodes[0]));
        var unheard = beds.Keys.Except(nodes[0].Held.Keys).Order(StringComparer.Ordinal).ToList();
        Assert.Equal($"{unheard.Count} beds are not being analysed: {string.Join(", ", unheard)}.", new BlindTime().Describe(seating.Waiting(now), now));
        Settle();
        Assert.Empty(seating.Waiting(now));
    }

    [Fact]
    public void A_new_leader_leaves_the_warm_reserves_where_they_are()
    {
        Array.ForEach([1, 2, 3, 4, 5], _ => Join());
        Settle();
        var leaders = nodes[0].Held.Keys.ToList();
        Kill(nodes[0]);
        var before = nodes.ConvertAll(node => node.Reserve.Except(leaders).ToHashSet());
        Settle();
        Assert.All(nodes.Zip(before), pair => Assert.Subset(pair.First.Reserve.Union(pair.First.Held.Keys).ToHashSet(), pair.Second));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_bed_that_only_a_stopped_node_had_in_its_settings_waits_until_that_node_is_back_without_it(int stopped)
    {
        Array.ForEach([0, 1], index => Join().Roster = index == stopped ? null : []);
        Settle();
        var last = nodes[stopped];
        seating.Hear(new(last.Name, last.Name, long.MaxValue) { IsLeaving = true }, now);
        Kill(last);
        Settle();
        Assert.Equal(beds.Count, seating.Waiting(now).Count);

        nodes.Add(new($"{last.Name} again") { Label = last.Name, Roster = [] });
        Settle();
        Assert.Equal((0, beds.Count), (seating.Waiting(now).Count, nodes[0].Held.Count));
    }

    private ModelNode Join()
    {
        nodes.Add(new ModelNode($"node-{++joined}"));
        seating = nodes.Count == 1 ? new(nodes[0].Name, null) : seating;
        return nodes[^1];
    }

    private void Kill(ModelNode node)
    {
        var led = node == nodes[0];
        nodes.Remove(node);
        seating = led ? new(nodes[0].Name, (node.Name, now)) : seating;
    }

    private void Settle() => Array.ForEach(new int[100], _ => nodes.ForEach(node => Turn(node)));

    private void Turn(ModelNode node, bool losesOrders = false)
    {
        now += TimeSpan.FromSeconds(0.1);
        Assert.True(seating.Hear(node.Report(node.Roster ?? [.. beds.Keys]), now));
        seating.Plan(nodes.Select(each => each.Name).ToHashSet(), beds, now);
        if (seating.OrdersFor(node.Name, now) is { } orders && !losesOrders)
        {
            node.Obey(orders);
        }
    }

    /// <summary>It takes a turn to start a bed, to let one go, or to warm a reserve.</summary>
    private sealed class ModelNode(string name)
    {
        private long reports;

        public string Name { get; } = name;

        /// <summary>Unlike the run that <see cref="Name"/> stands for, it outlasts a restart.</summary>
        public string Label { get; init; } = name;

        public Dictionary<string, HeldState> Held { get; private set; } = [];

        public IReadOnlyList<string> Reserve { get; private set; } = [];

        public HeldState Steady { get; set; } = HeldState.Analysing;

        public bool Reaches { get; set; } = true;

        /// <summary>Null is every bed.</summary>
        public HashSet<string>? Roster { get; set; }

        public NodeReport Report(HashSet<string> beds)
        {
            var report = new NodeReport(Name, Label, ++reports) { Roster = beds, InReach = Reaches ? beds : [], Held = new(Held), Warm = [.. Reserve] };
            Held = Held.Where(bed => bed.Value != HeldState.Releasing).ToDictionary(bed => bed.Key, _ => Steady);
            return report;
        }

        public void Obey(Orders orders)
        {
            Held.Keys.Except(orders.Run.Select(order => order.Bed)).ToList().ForEach(bed => Held[bed] = HeldState.Releasing);
            orders.Run.ToList().ForEach(order => Held.TryAdd(order.Bed, HeldState.Starting));
            Reserve = orders.Reserve;
        }
    }
}
