namespace StreamDetect.Training.Commands;

/// <summary>The settings that a command's other options change.</summary>
internal enum Preset
{
    Small,
    Paper,
}
